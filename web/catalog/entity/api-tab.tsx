import { clsx } from 'clsx';
import { useState } from 'react';
import type { ApiOperations } from '../../../schemas/catalog-api.ts';
import type { Entity } from '../../../schemas/entity.ts';
import type { EntityProps } from '../../app/feature.ts';
import { useData } from '../../app/queries.ts';
import { Badge, type StatusTone } from '../../ui/badge.tsx';
import { Card, Fact, Facts, Rows } from '../../ui/card.tsx';
import { Code } from '../../ui/code.tsx';
import { Disclosure } from '../../ui/disclosure.tsx';
import { ExternalLink } from '../../ui/link.tsx';
import { Toolbar } from '../../ui/page.tsx';
import { SearchInput } from '../../ui/search-input.tsx';
import { Segmented } from '../../ui/segmented.tsx';
import { ShowMore } from '../../ui/show-more.tsx';
import { Empty, QueryView } from '../../ui/states.tsx';

type Operation = NonNullable<ApiOperations['operations']>[number];

const METHOD_TONES: Partial<Record<string, StatusTone>> = {
  GET: 'info',
  POST: 'success',
  PUT: 'warning',
  PATCH: 'warning',
  DELETE: 'danger',
};
const VIEWS = [
  { value: 'operations', label: 'Operations' },
  { value: 'source', label: 'Source' },
];

function detectLanguage(text: string, type: string | null): string {
  if (/^\s*[{[]/.test(text)) return 'json';
  if (/^\s*</.test(text)) return 'xml';
  if (type === 'grpc' || /^syntax\s*=/m.test(text)) return 'protobuf';
  return type === 'graphql' ? 'graphql' : 'yaml';
}

function Definition({ entity: { spec, type } }: { entity: Entity }) {
  const text =
    typeof spec.definition === 'string' ? spec.definition : JSON.stringify(spec.definition, null, 2);
  return <Code code={text} language={detectLanguage(text, type)} lineNumbers />;
}

function OperationRow({ operation }: { operation: Operation }) {
  const { path, summary, description, deprecated, parameters, responses } = operation;
  const method = operation.method.toUpperCase();
  const heading = (
    <>
      <Badge tone={METHOD_TONES[method]} className="w-16 justify-center">
        {method}
      </Badge>
      <code className={clsx('text-xs wrap-anywhere', deprecated && 'line-through')}>{path}</code>
      <span className="min-w-0 flex-1 truncate text-muted">{summary}</span>
      {deprecated && <Badge tone="warning">Deprecated</Badge>}
    </>
  );
  return (
    <Disclosure summary={heading}>
      <Facts>
        <Fact label="Description">{description ?? summary}</Fact>
        <Fact label="Parameters">
          {parameters.length === 0 && 'None'}
          {parameters.map((parameter, at) => (
            <p key={at}>
              <code className="text-xs">{parameter.name}</code>{' '}
              <span className="text-faint">
                in {parameter.in}
                {parameter.required && ', required'}
              </span>
            </p>
          ))}
        </Fact>
        <Fact label="Responses">
          {responses.map((response) => (
            <p key={response.status}>
              <code className="text-xs">{response.status}</code>{' '}
              <span className="text-muted">{response.description}</span>
            </p>
          ))}
        </Fact>
      </Facts>
    </Disclosure>
  );
}

function Operations({ entity, api }: { entity: Entity; api: ApiOperations }) {
  const [view, setView] = useState('operations');
  const [text, setText] = useState('');
  const matching = (api.operations ?? []).filter(({ method, path, summary, tags }) =>
    [method, path, summary, ...tags].join(' ').toLowerCase().includes(text.toLowerCase()),
  );
  return (
    <>
      <Toolbar>
        <Segmented label="View" options={VIEWS} value={view} onChange={setView} />
        {view === 'operations' && <SearchInput label="Filter operations" value={text} onChange={setText} />}
      </Toolbar>
      {view === 'source' ? (
        <Definition entity={entity} />
      ) : (
        <Card
          title={api.title ?? 'Operations'}
          count={matching.length}
          actions={api.version && <Badge>Version {api.version}</Badge>}
          flush
        >
          {matching.length === 0 && (
            <Empty title="No operation matches">Try other words, or read the source.</Empty>
          )}
          <Rows>
            <ShowMore items={matching} first={100}>
              {(operation) => <OperationRow key={operation.method + operation.path} operation={operation} />}
            </ShowMore>
          </Rows>
        </Card>
      )}
    </>
  );
}

export function ApiTab({ entity }: EntityProps) {
  const { definition, definition_url: url } = entity.spec;
  const query = useData(`catalog/entities/${entity.id}/operations`, undefined, { enabled: !!definition });
  if (!definition) {
    return (
      <Empty title="No definition to show">
        {typeof url === 'string' ? (
          <>
            It is kept at <ExternalLink href={url} />.
          </>
        ) : (
          'Add spec.definition to the manifest, with the text or a $text path to its file.'
        )}
      </Empty>
    );
  }
  return (
    <QueryView query={query}>
      {(api) => (api.operations ? <Operations entity={entity} api={api} /> : <Definition entity={entity} />)}
    </QueryView>
  );
}
