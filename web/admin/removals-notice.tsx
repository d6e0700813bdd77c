import { usePage } from '../app/queries.ts';
import { ButtonLink } from '../ui/button.tsx';
import { pluralize } from '../ui/format.ts';
import { Notice } from '../ui/notice.tsx';

/** Shown on several pages, because a held removal waits for an admin's approval. */
export function HeldRemovalsNotice() {
  const count = usePage('admin/removals', { limit: 1 }).data?.pagination.total;
  if (!count) return null;
  return (
    <Notice
      tone="warning"
      title={`${pluralize(count, 'removal waits', 'removals wait')} for an admin`}
      action={
        <ButtonLink to="/admin/removals" size="sm">
          Review
        </ButtonLink>
      }
    >
      A crawl would have taken much of the catalog away. Nothing goes until you approve.
    </Notice>
  );
}
