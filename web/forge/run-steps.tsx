import { CircleCheck, CircleDashed, CircleMinus, CircleX, LoaderCircle } from 'lucide-react';
import type { Run, ShownFile } from '../../schemas/forge-api.ts';
import { Badge } from '../ui/badge.tsx';
import { Card, Row, Rows } from '../ui/card.tsx';
import { Code } from '../ui/code.tsx';
import { Disclosure } from '../ui/disclosure.tsx';
import { pluralize } from '../ui/format.ts';
import { Values } from './values.tsx';

type Step = Run['steps'][number];

const MARKS = {
  pending: [CircleDashed, 'text-faint'],
  running: [LoaderCircle, 'animate-spin text-info'],
  succeeded: [CircleCheck, 'text-success'],
  failed: [CircleX, 'text-danger'],
  skipped: [CircleMinus, 'text-faint'],
} as const;

function Summary({ step }: { step: Step }) {
  const [Mark, look] = MARKS[step.status];
  return (
    <>
      <Mark role="img" aria-label={step.status} className={look} />
      <span className="min-w-0 flex-1 wrap-anywhere">
        <span className="font-medium">{step.name}</span>
        {step.error && <span className="block text-xs text-danger">{step.error}</span>}
      </span>
      {step.rollback && <Badge>Rollback</Badge>}
      {step.status === 'skipped' && <Badge>Skipped</Badge>}
      {step.attempts > 1 && <Badge>{pluralize(step.attempts, 'attempt')}</Badge>}
      <code className="text-xs text-faint max-sm:hidden">{step.uses}</code>
    </>
  );
}

function File({ file: { path, size, content } }: { file: ShownFile }) {
  const summary = (
    <>
      <code className="min-w-0 flex-1 text-xs wrap-anywhere">{path}</code>
      <span className="shrink-0 text-xs text-faint">{pluralize(size, 'byte')}</span>
    </>
  );
  return (
    <Disclosure summary={summary}>
      {content === undefined ? (
        <p className="text-muted">This file is binary, or too large to show.</p>
      ) : (
        <Code code={content} language={path.split('.').at(-1)} />
      )}
    </Disclosure>
  );
}

function Details({ step: { inputs = {}, files, output = {} }, isDryRun }: { step: Step; isDryRun: boolean }) {
  const { content, ...besideFile } = inputs;
  return (
    <div className="space-y-4">
      <Values values={files ? besideFile : inputs} />
      {files && (
        <div className="overflow-hidden rounded-lg border">
          <Rows>
            {files.map((file, index) => (
              <File key={index} file={file} />
            ))}
          </Rows>
        </div>
      )}
      {!isDryRun && Object.keys(output).length > 0 && (
        <>
          <h3 className="border-t pt-3 font-medium">Output</h3>
          <Values values={output} />
        </>
      )}
    </div>
  );
}

export function RunSteps({ run }: { run: Run }) {
  return (
    <Card title="Steps" count={run.steps.length} flush>
      <Rows>
        {run.steps.map((step) =>
          step.inputs ? (
            <Disclosure key={step.id} summary={<Summary step={step} />} startOpen={run.dry_run}>
              <Details step={step} isDryRun={run.dry_run} />
            </Disclosure>
          ) : (
            <Row key={step.id} className="gap-2.5! pl-10">
              <Summary step={step} />
            </Row>
          ),
        )}
      </Rows>
    </Card>
  );
}
