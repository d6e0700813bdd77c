import type { ApplyResult } from '../../schemas/catalog-api.ts';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { formatReference } from '../../shared/core/reference.ts';
import { ApiError } from '../app/api.ts';
import { Badge } from '../ui/badge.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { Diff } from '../ui/diff.tsx';
import { Disclosure } from '../ui/disclosure.tsx';
import { EntityLink, KindIcon } from '../ui/entity.tsx';
import { isRecord } from '../ui/format.ts';
import { ErrorNotice, Notice } from '../ui/notice.tsx';
import { ShowMore } from '../ui/show-more.tsx';
import { Finding } from './problem-row.tsx';

const ACTIONS = {
  created: { tone: 'success', label: 'New' },
  updated: { tone: 'info', label: 'Changed' },
  unchanged: { tone: 'neutral', label: 'Unchanged' },
} as const;

function Diagnostics({ diagnostics }: { diagnostics: Diagnostic[] }) {
  if (diagnostics.length === 0) return null;
  return (
    <Card title="Problems" count={diagnostics.length} flush>
      <Rows>
        <ShowMore items={diagnostics} first={20}>
          {(diagnostic, at) => (
            <Finding key={at} finding={diagnostic}>
              Line {diagnostic.line}, column {diagnostic.column}
            </Finding>
          )}
        </ShowMore>
      </Rows>
    </Card>
  );
}

const isDiagnostic = (detail: unknown): detail is Diagnostic => isRecord(detail) && 'severity' in detail;

export function ImportFailure({ error }: { error: Error }) {
  const details: unknown[] = error instanceof ApiError && Array.isArray(error.details) ? error.details : [];
  const diagnostics = details.filter(isDiagnostic);
  if (diagnostics.length === 0) return <ErrorNotice error={error} />;
  return (
    <>
      <Notice tone="danger" title="Nothing was imported">
        Fix the errors below and try again.
      </Notice>
      <Diagnostics diagnostics={diagnostics} />
    </>
  );
}

function Outcome({ entity }: { entity: ApplyResult['entities'][number] }) {
  const { tone, label } = ACTIONS[entity.action];
  const badge = (
    <Badge tone={tone} className="ml-auto">
      {label}
    </Badge>
  );
  if (!entity.after) {
    return (
      <Row>
        <EntityLink entity={entity} />
        {badge}
      </Row>
    );
  }
  const summary = (
    <>
      <KindIcon kind={entity.kind} />
      <span className="truncate font-medium">{entity.name}</span>
      {badge}
    </>
  );
  return (
    <Disclosure summary={summary}>
      <Diff before={entity.before} after={entity.after} />
    </Disclosure>
  );
}

export function ImportResult({ result }: { result: ApplyResult }) {
  const { dry_run, created, updated, unchanged, entities, errors, warnings } = result;
  return (
    <>
      <Notice
        tone={errors.length > 0 ? 'warning' : dry_run ? 'info' : 'success'}
        title={dry_run ? 'Dry run: nothing has changed yet' : 'Import finished'}
      >
        {created} new, {updated} changed, {unchanged} unchanged.
      </Notice>
      <Diagnostics diagnostics={[...errors, ...warnings]} />
      {entities.length > 0 && (
        <Card title="Entities" count={entities.length} flush>
          <Rows>
            <ShowMore items={entities} first={20}>
              {(entity) => <Outcome key={formatReference(entity)} entity={entity} />}
            </ShowMore>
          </Rows>
        </Card>
      )}
    </>
  );
}
