import { clsx } from 'clsx';
import { Pencil, Star, Trash2 } from 'lucide-react';
import { useState } from 'react';
import { toEntityPath } from '../../../shared/core/reference.ts';
import { api } from '../../app/api.ts';
import type { EntityProps } from '../../app/feature.ts';
import { useGo } from '../../app/navigation.ts';
import { useAction, useData } from '../../app/queries.ts';
import { useCan } from '../../app/session.ts';
import { Button, ButtonLink, IconButton } from '../../ui/button.tsx';
import { Confirm } from '../../ui/confirm.tsx';
import { Dialog } from '../../ui/dialog.tsx';
import { getDisplayName } from '../../ui/entity.tsx';
import { pluralize } from '../../ui/format.ts';
import { SourceLink } from './sources.tsx';

function StarButton({ id }: { id: string }) {
  const stars = useData('catalog/stars');
  const isStarred = stars.data?.some((each) => each.id === id) ?? false;
  const path = `catalog/stars/${id}` as const;
  const toggle = useAction(() => (isStarred ? api.delete(path) : api.put(path)), {
    refreshes: ['catalog/stars'],
  });
  return (
    <Button aria-pressed={isStarred} onClick={() => toggle.mutate()}>
      <Star className={clsx('size-3.5', isStarred && 'fill-warning text-warning')} />
      {isStarred ? 'Starred' : 'Star'}
    </Button>
  );
}

function DeleteDialog({ entity, detail, onClose }: EntityProps & { onClose: () => void }) {
  const go = useGo();
  const name = getDisplayName(entity);
  const holder = detail.sources.find((source) => source.active && source.type !== 'api');
  if (holder) {
    const advice = (
      <>
        It comes from <SourceLink source={holder} />, and would come straight back. Remove it there.
      </>
    );
    return <Dialog title={`${name} cannot be deleted here`} description={advice} onClose={onClose} />;
  }
  const incoming = detail.relations.filter(({ direction }) => direction === 'incoming').length;
  return (
    <Confirm
      danger
      title={`Delete ${name}?`}
      description={`This cannot be undone.${incoming > 0 ? ` It is the target of ${pluralize(incoming, 'relation')}.` : ''}`}
      confirmLabel="Delete"
      run={() =>
        api.delete(`catalog/entities/${entity.id}`, { headers: { 'If-Match': `"${entity.version}"` } })
      }
      refreshes={['catalog/']}
      done={`Deleted ${name}`}
      onDone={() => go('/catalog', { replace: true })}
      onClose={onClose}
    />
  );
}

export function EntityActions({ entity, detail }: EntityProps) {
  const [isDeleting, setDeleting] = useState(false);
  const canDelete = useCan('entity:delete') && detail.can_edit;
  return (
    <>
      <StarButton id={entity.id} />
      {detail.can_edit && (
        <ButtonLink to={`${toEntityPath(entity)}/edit`} icon={Pencil}>
          Edit
        </ButtonLink>
      )}
      {canDelete && (
        <IconButton icon={Trash2} label="Delete" variant="secondary" onClick={() => setDeleting(true)} />
      )}
      {isDeleting && <DeleteDialog entity={entity} detail={detail} onClose={() => setDeleting(false)} />}
    </>
  );
}
