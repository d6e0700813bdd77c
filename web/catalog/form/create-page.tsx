import type { CreateEntity } from '../../../schemas/catalog-api.ts';
import { DEFAULT_NAMESPACE, KINDS } from '../../../schemas/vocabulary.ts';
import { toEntityPath } from '../../../shared/core/reference.ts';
import { api, getFieldError } from '../../app/api.ts';
import { useGo } from '../../app/navigation.ts';
import { useAction } from '../../app/queries.ts';
import { Button, ButtonLink } from '../../ui/button.tsx';
import { Field, Form, FormActions, Input, Select } from '../../ui/form.tsx';
import { Link } from '../../ui/link.tsx';
import { ErrorNotice } from '../../ui/notice.tsx';
import { Page } from '../../ui/page.tsx';
import { useDraft } from '../../ui/use-draft.ts';
import { CATALOG_CRUMB } from '../entity/routed-entity.tsx';
import { EntityFields, toOptions } from './entity-fields.tsx';
import { BLANK_VALUES, toRequestBody, type EntityFormValues } from './values.ts';

interface Draft extends Partial<EntityFormValues> {
  kind: string;
  namespace: string;
  name: string;
}

export function CreatePage() {
  const go = useGo();
  const [draft, setDraft, discard] = useDraft<Draft>('entity:new', {
    kind: 'service',
    namespace: '',
    name: '',
  });
  const change = (changes: Partial<Draft>) => setDraft({ ...draft, ...changes });
  const create = useAction(() => api.post('catalog/entities', toRequestBody(draft) as CreateEntity), {
    inlineError: true,
    done: 'Entity created',
    refreshes: ['catalog/'],
    onSuccess: ({ data }) => {
      discard();
      go(toEntityPath(data.entity), { replace: true });
    },
  });
  return (
    <Page
      narrow
      title="New entity"
      crumbs={[CATALOG_CRUMB]}
      description={
        <>
          For what has no manifest in a repository. If you have a file,{' '}
          <Link to="/catalog/import" className="link">
            import it
          </Link>
          .
        </>
      }
    >
      <Form onSubmit={() => create.mutate()}>
        <div className="grid grid-cols-1 gap-4 sm:grid-cols-4">
          <Field
            label="Name"
            required
            className="sm:col-span-2"
            hint="It cannot be changed later."
            error={getFieldError(create.error, 'name')}
          >
            <Input
              required
              autoFocus
              placeholder="gift-cards"
              value={draft.name}
              onChange={(name) => change({ name })}
            />
          </Field>
          <Field label="Kind">
            <Select
              options={toOptions<string>(KINDS)}
              value={draft.kind}
              onChange={(kind) => change({ kind })}
            />
          </Field>
          <Field label="Namespace" error={getFieldError(create.error, 'namespace')}>
            <Input
              placeholder={DEFAULT_NAMESPACE}
              value={draft.namespace}
              onChange={(namespace) => change({ namespace })}
            />
          </Field>
        </div>
        <EntityFields values={{ ...BLANK_VALUES, ...draft }} onChange={change} error={create.error} />
        <ErrorNotice error={create.error} />
        <FormActions>
          <ButtonLink to="/catalog" onClick={discard}>
            Cancel
          </ButtonLink>
          <Button type="submit" variant="primary" busy={create.isPending}>
            Create entity
          </Button>
        </FormActions>
      </Form>
    </Page>
  );
}
