import { GitPullRequest } from 'lucide-react';
import { useState } from 'react';
import type { FixOffer, FixRequest, FixStarted } from '../../schemas/scorecard-api.ts';
import { LIFECYCLES, TIERS } from '../../schemas/vocabulary.ts';
import { hasEnded } from '../../shared/forge/status.pure.ts';
import { api } from '../app/api.ts';
import { useAction, useData } from '../app/queries.ts';
import { Button } from '../ui/button.tsx';
import { Field, Form, Input, Select } from '../ui/form.tsx';
import { humanize } from '../ui/format.ts';
import { ExternalLink, Link } from '../ui/link.tsx';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { useDraft } from '../ui/use-draft.ts';

const POLL_MS = 700;
const CHOICES: Partial<Record<string, readonly string[]>> = { lifecycle: LIFECYCLES, tier: TIERS };

function Opened({ url }: { url: string }) {
  return (
    <Notice tone="success">
      The pull request is open, and takes effect once it is merged.{' '}
      <ExternalLink href={url} className="link">
        Review it on GitHub
      </ExternalLink>
    </Notice>
  );
}

function RunOutcome({ id }: { id: string }) {
  const { data: run, error } = useData(`forge/runs/${id}`, undefined, {
    refetchInterval: ({ state: { data } }) => !!data && !hasEnded(data) && POLL_MS,
  });
  const url = run?.resources.find(({ type }) => type === 'pull_request')?.url;
  if (url) return <Opened url={url} />;
  if (error) return <ErrorNotice error={error} />;
  const isOver = run && hasEnded(run);
  return (
    <Notice tone={isOver ? 'danger' : 'info'}>
      {isOver ? `No pull request was opened. ${run.error ?? ''}` : 'Opening the pull request…'}{' '}
      <Link to={`/runs/${id}`} className="link">
        See the run
      </Link>
    </Notice>
  );
}

interface Props {
  label: string;
  offer: FixOffer;
  /** The API path that starts it. */
  path: `catalog/entities/${string}/${'adopt' | 'scorecard/fix'}`;
  request?: FixRequest;
}

/** A button that opens a pull request, and then says how that went. */
export function PullRequestAction({ label, offer, path, request }: Props) {
  const [value, setValue, discard] = useDraft(`${path}:${request?.scorecard}:${request?.rule}`, '');
  const [started, setStarted] = useState<FixStarted>();
  const { asks_for: field } = offer;
  const start = useAction(() => api.post(path, request && field ? { ...request, value } : request), {
    inlineError: true,
    refreshes: ['forge/runs'],
    onSuccess({ data }) {
      discard();
      setStarted(data);
    },
  });
  const options = CHOICES[field ?? '']?.map((word) => ({ value: word, label: humanize(word) }));
  return (
    <div aria-live="polite" className="mt-3">
      {started?.pull_request_url && <Opened url={started.pull_request_url} />}
      {started?.run_id && <RunOutcome id={started.run_id} />}
      {!started && (
        <Form onSubmit={() => start.mutate()}>
          {field && (
            <Field label={humanize(field)} required>
              {options ? (
                <Select options={options} placeholder="Choose" value={value} onChange={setValue} />
              ) : (
                <Input value={value} onChange={setValue} maxLength={1000} />
              )}
            </Field>
          )}
          <div className="flex flex-wrap items-center gap-x-3 gap-y-1">
            <Button type="submit" size="sm" icon={GitPullRequest} busy={start.isPending}>
              {label}
            </Button>
            <span className="min-w-0 text-xs wrap-anywhere text-faint">
              {offer.path} in {offer.repository}
            </span>
          </div>
          <ErrorNotice error={start.error} />
        </Form>
      )}
    </div>
  );
}
