import type { ScorecardDetail } from '../../schemas/scorecard-api.ts';
import { api } from '../app/api.ts';
import { useGo, useParam } from '../app/navigation.ts';
import { queryClient, useAction, useData } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { ConfirmButton } from '../ui/confirm.tsx';
import { Field, Form, FormActions, Textarea } from '../ui/form.tsx';
import { ErrorNotice } from '../ui/notice.tsx';
import { Page } from '../ui/page.tsx';
import { QueryView } from '../ui/states.tsx';
import { useDraft } from '../ui/use-draft.ts';
import { SCORECARDS_CRUMB, toApiPath, toPagePath } from './parts.tsx';

const REFRESHES = ['scorecards', 'catalog/'];
const STARTER = `apiVersion: portico/v1
kind: Scorecard
metadata:
  name: security
  title: Security
spec:
  levels: [Basic]
  appliesTo:
    kinds: [service]
  rules:
    - id: policy
      title: Has a security policy
      level: Basic
      check:
        files: [SECURITY.md]
      remedy: Add a SECURITY.md that says how to report a weakness.
      fix:
        file: SECURITY.md
        content: |
          Report a weakness in {{ entity.title }} to {{ entity.owner }}, in private.
`;

function Removal({ scorecard: { name, title }, onDone }: { scorecard: ScorecardDetail; onDone: () => void }) {
  function leave() {
    // Asking again for what was just deleted would only fail, so the answers are dropped instead.
    onDone();
    queryClient.removeQueries({ predicate: ({ queryKey }) => String(queryKey[0]).startsWith('scorecards') });
  }
  const isDefault = name === 'default';
  const label = isDefault ? 'Restore the built-in one' : 'Delete';
  return (
    <ConfirmButton
      button={
        <Button variant="ghost" className="mr-auto">
          {label}
        </Button>
      }
      danger
      title={isDefault ? 'Restore the built-in scorecard?' : `Delete ${title}?`}
      description="These rules stop counting in every score. The audit log keeps a copy of them."
      confirmLabel={label}
      run={() => api.delete(toApiPath(name))}
      onDone={leave}
    />
  );
}

function Editor({ scorecard }: { scorecard?: ScorecardDetail }) {
  const go = useGo();
  const initial = { content: scorecard?.content ?? STARTER, version: scorecard?.version };
  const [draft, setDraft, discard] = useDraft(`scorecard:${scorecard?.name ?? ''}`, initial);
  const leave = (to: string) => {
    discard();
    go(to);
  };
  const save = useAction(
    () => (scorecard ? api.put(toApiPath(scorecard.name), draft) : api.post('scorecards', draft)),
    {
      inlineError: true,
      done: 'Scorecard saved',
      refreshes: REFRESHES,
      onSuccess: ({ data }) => leave(toPagePath(data.name)),
    },
  );
  return (
    <Form onSubmit={() => save.mutate()}>
      <Field
        label="Definition"
        hint="YAML. Each rule checks a field, a relation, files, runtime or a deployment, and gives a remedy."
      >
        <Textarea
          rows={26}
          wrap="off"
          spellCheck={false}
          className="py-2.5 font-mono text-xs leading-5"
          value={draft.content}
          onChange={(content) => setDraft({ ...draft, content })}
        />
      </Field>
      <ErrorNotice error={save.error} />
      <FormActions>
        {scorecard?.source.type === 'api' && (
          <Removal scorecard={scorecard} onDone={() => leave(SCORECARDS_CRUMB.to)} />
        )}
        <Button onClick={() => leave(scorecard ? toPagePath(scorecard.name) : SCORECARDS_CRUMB.to)}>
          Cancel
        </Button>
        <Button type="submit" variant="primary" busy={save.isPending}>
          Save
        </Button>
      </FormActions>
    </Form>
  );
}

export function NewPage() {
  return (
    <Page title="New scorecard" crumbs={[SCORECARDS_CRUMB]} narrow>
      <Editor />
    </Page>
  );
}

export function EditorPage() {
  const name = useParam('name');
  const query = useData(toApiPath(name));
  return (
    <Page
      title="Edit scorecard"
      crumbs={[SCORECARDS_CRUMB, { label: query.data?.title ?? name, to: toPagePath(name) }]}
      narrow
    >
      <QueryView query={query}>{(scorecard) => <Editor scorecard={scorecard} />}</QueryView>
    </Page>
  );
}
