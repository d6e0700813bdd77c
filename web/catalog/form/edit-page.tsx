import { Lock } from 'lucide-react';
import type { EntityDetail } from '../../../schemas/catalog-api.ts';
import { toEntityPath } from '../../../shared/core/reference.ts';
import { api, getStatus } from '../../app/api.ts';
import { useGo } from '../../app/navigation.ts';
import { refresh, useAction } from '../../app/queries.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { getDisplayName } from '../../ui/entity.tsx';
import { Form, FormActions } from '../../ui/form.tsx';
import { ErrorNotice, Notice } from '../../ui/notice.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty } from '../../ui/states.tsx';
import { useDraft } from '../../ui/use-draft.ts';
import { CATALOG_CRUMB, RoutedEntity } from '../entity/routed-entity.tsx';
import { SourceLink } from '../entity/sources.tsx';
import { EntityFields } from './entity-fields.tsx';
import { toFormValues, toRequestBody, type EntityFormValues } from './values.ts';

interface Draft {
  /** The version that was on screen at the first change. */
  version?: number;
  changes: Partial<EntityFormValues>;
}

function EditForm({ detail }: { detail: EntityDetail }) {
  const { entity } = detail;
  const go = useGo();
  const [draft, setDraft, discard] = useDraft<Draft>(`entity:${entity.id}`, { changes: {} });
  const version = draft.version ?? entity.version;
  // A manifest may have locked a field since it was edited here.
  const changes = Object.fromEntries(
    Object.entries(draft.changes).filter(([field]) => !detail.locked_fields[field]),
  );
  const holders = detail.sources.filter(({ id }) => Object.values(detail.locked_fields).includes(id));

  async function send() {
    try {
      await api.put(`catalog/entities/${entity.id}`, toRequestBody(changes, detail), {
        headers: { 'If-Match': `"${version}"` },
      });
    } catch (error) {
      if (getStatus(error) === 412) setDraft({ changes });
      throw error;
    } finally {
      await refresh('catalog/');
    }
  }
  const save = useAction(send, {
    inlineError: true,
    done: 'Changes saved',
    onSuccess: () => {
      discard();
      go(toEntityPath(entity), { replace: true });
    },
  });

  return (
    <Form onSubmit={() => save.mutate()}>
      {holders.length > 0 && (
        <Notice tone="neutral" title="Locked fields are changed where they come from">
          {holders.map((source) => (
            <p key={source.id}>
              <SourceLink source={source} />
            </p>
          ))}
        </Notice>
      )}
      <EntityFields
        detail={detail}
        values={{ ...toFormValues(detail), ...changes }}
        onChange={(more) => setDraft({ version, changes: { ...changes, ...more } })}
        error={save.error}
      />
      {getStatus(save.error) === 412 ? (
        <Notice tone="danger" title="This entity changed while you were editing">
          Nothing was saved. The form now shows the latest version with your changes on top: check it and save
          again.
        </Notice>
      ) : (
        <ErrorNotice error={save.error} />
      )}
      <FormActions>
        <ButtonLink to={toEntityPath(entity)} onClick={discard}>
          Cancel
        </ButtonLink>
        <Button type="submit" variant="primary" busy={save.isPending}>
          Save changes
        </Button>
      </FormActions>
    </Form>
  );
}

function EditView({ detail }: { detail: EntityDetail }) {
  const crumb = { label: getDisplayName(detail.entity), to: toEntityPath(detail.entity) };
  return (
    <Page narrow title={`Edit ${crumb.label}`} crumbs={[CATALOG_CRUMB, crumb]}>
      {detail.can_edit ? (
        <EditForm detail={detail} />
      ) : (
        <Empty
          icon={Lock}
          title="Only its owners can edit this"
          action={<ButtonLink to={crumb.to}>See who owns it</ButtonLink>}
        >
          Ask them, or a platform engineer, to make the change.
        </Empty>
      )}
    </Page>
  );
}

export function EditPage() {
  return <RoutedEntity>{(detail) => <EditView detail={detail} />}</RoutedEntity>;
}
