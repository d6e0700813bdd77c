import { Trash2 } from 'lucide-react';
import type { CreateDoc, Doc, DocPage } from '../../schemas/docs.ts';
import { formatReference } from '../../shared/core/reference.ts';
import { api, getFieldError, getStatus } from '../app/api.ts';
import { useGo } from '../app/navigation.ts';
import { useAction } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { Field, Form, FormActions, Input, Textarea } from '../ui/form.tsx';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { useDraft } from '../ui/use-draft.ts';
import { PlacementFields, toEntityApiPath, type DocPlacement } from './placement.tsx';
import { Preview } from './preview.tsx';

interface Draft extends DocPlacement {
  title: string;
  content: string;
  /** The version that the edit began from, so that it cannot silently replace a later one. */
  version: number | null;
}

interface EditorProps {
  /** Absent for a new page, which may be given a parent or an entity. */
  doc?: DocPage;
  parent?: DocPage;
  entity?: string;
}

function createDraft({ doc, parent, entity = '' }: EditorProps): Draft {
  const near = doc ?? parent;
  return {
    title: doc?.title ?? '',
    content: doc?.content ?? '',
    version: doc?.version ?? null,
    entity: near?.entity ? formatReference(near.entity) : entity,
    owner: near?.entity ? '' : (near?.owner_ref ?? ''),
    parent: doc?.parent_id ?? parent?.id ?? '',
    order: String(doc?.order ?? ''),
  };
}

async function buildRequestBody({ title, content, entity, owner, parent, order }: Draft): Promise<CreateDoc> {
  const body = { title, content, order: order === '' ? undefined : Number(order) };
  if (parent) return { ...body, parent_id: parent };
  if (!entity) return { ...body, parent_id: null, entity_id: null, owner_ref: owner || null };
  const { data } = await api.get(toEntityApiPath(entity));
  return { ...body, parent_id: null, entity_id: data.entity.id };
}

function DeleteButton({ doc, onDeleted }: { doc: Doc; onDeleted: () => void }) {
  return (
    <ConfirmButton
      button={
        <Button variant="ghost" icon={Trash2} className="mr-auto">
          Delete
        </Button>
      }
      danger
      title={`Delete “${doc.title}”?`}
      description="Its versions are deleted with it."
      confirmLabel="Delete page"
      run={() => api.delete(`docs/${doc.id}`)}
      refreshes={['docs', 'search']}
      done="Page deleted"
      onDone={onDeleted}
    />
  );
}

export function Editor(props: EditorProps) {
  const { doc, parent, entity } = props;
  const go = useGo();
  const [draft, setDraft, discard] = useDraft(
    `doc:${doc?.id ?? `new:${parent?.id ?? entity}`}`,
    createDraft(props),
  );
  const leave = (to: string) => {
    discard();
    go(to);
  };
  const save = useAction(
    async (ifMatch: string) => {
      const body = await buildRequestBody(draft);
      if (!doc) return api.post('docs', body);
      return api.put(`docs/${doc.id}`, body, { headers: { 'If-Match': ifMatch } });
    },
    {
      refreshes: ['docs', 'search'],
      done: 'Page saved',
      inlineError: true,
      onSuccess: ({ data }) => leave(data.url),
    },
  );
  return (
    <Form onSubmit={() => save.mutate(String(draft.version))}>
      <Field label="Title" error={getFieldError(save.error, 'title')}>
        <Input
          required
          maxLength={255}
          autoFocus={!doc}
          value={draft.title}
          onChange={(title) => setDraft({ ...draft, title })}
        />
      </Field>
      <PlacementFields
        value={draft}
        onChange={(place) => setDraft({ ...draft, ...place })}
        near={doc ?? parent}
        ownId={doc?.id}
        error={save.error}
      />
      <div className="grid gap-4 lg:grid-cols-2">
        <Field label="Markdown">
          <Textarea
            className="h-[55vh] resize-none p-4! font-mono leading-6"
            value={draft.content}
            onChange={(content) => setDraft({ ...draft, content })}
          />
        </Field>
        <Preview content={draft.content} />
      </div>
      {getStatus(save.error) === 412 ? (
        <Notice
          tone="warning"
          title={save.error?.message}
          action={<Button onClick={() => save.mutate('*')}>Save mine anyway</Button>}
        >
          Your text is still here. If you save it, theirs stays among the versions.
        </Notice>
      ) : (
        <ErrorNotice error={save.error} />
      )}
      <FormActions>
        {doc && (
          <DeleteButton
            doc={doc}
            onDeleted={() => leave(doc.parent_id ? `/docs/${doc.parent_id}` : '/docs')}
          />
        )}
        <Button onClick={() => leave((doc ?? parent)?.url ?? '/docs')}>Cancel</Button>
        <Button type="submit" variant="primary" busy={save.isPending}>
          Save
        </Button>
      </FormActions>
    </Form>
  );
}
