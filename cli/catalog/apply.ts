import { createTwoFilesPatch } from 'diff';
import type { ApplyResult } from '../../schemas/catalog-api.ts';
import type { EntityDraft } from '../../schemas/entity.ts';
import type { Diagnostic } from '../../schemas/manifest-api.ts';
import { countJsonBytes, toBatches } from '../../shared/core/batches.ts';
import { pluralize } from '../../shared/core/plural.ts';
import { formatReference } from '../../shared/core/reference.ts';
import { readManifest } from '../../shared/formats/read.ts';
import { writeManifests } from '../../shared/formats/write.ts';
import { toYaml } from '../../shared/formats/yaml.ts';
import { MIB } from '../../shared/platform/limits/units.ts';
import { connect, type CliClient, type ConnectionOptions } from '../client.ts';
import { CommandError, EXIT } from '../failure.ts';
import { DefinedNames } from '../offline/definitions.ts';
import { readInputs } from '../offline/inputs.ts';
import { formatDiagnostic } from '../offline/report.ts';
import { formatTable, print, sanitize, showProgress, type OutputOptions } from '../output.ts';

/** A request this size is done well within the 60 seconds that Firebase Hosting allows. */
const REQUEST = { count: 1000, bytes: 4 * MIB, getSize: countJsonBytes };

export interface ApplyOptions extends ConnectionOptions, OutputOptions {
  file: string[];
  lenient?: boolean;
  dryRun?: boolean;
  exitCode?: boolean;
}

/** Files are read here and not on the server, so that `$text` finds the files beside them. */
async function readDrafts({ file: names, lenient }: ApplyOptions) {
  const drafts: EntityDraft[] = [];
  const definitions = new DefinedNames();
  const diagnostics: (Diagnostic & { file: string })[] = [];
  for await (const { file, bytes, options, found } of readInputs(names)) {
    const read = await readManifest(bytes, { ...options, strict: !lenient });
    if (read.skipped && !found) console.error(`${sanitize(file)} holds no entity (${read.skipped})`);
    diagnostics.push(...read.diagnostics.map((each) => ({ file, ...each })));
    for (const { draft, line } of read.entities) {
      const clash = definitions.addOrReportClash({ draft, file, line });
      if (clash) diagnostics.push({ file, severity: 'error', ...clash });
      else drafts.push(draft);
    }
  }
  for (const each of diagnostics) console.error(formatDiagnostic(each.file, each));
  const errors = diagnostics.filter(({ severity }) => severity === 'error');
  if (errors.length > 0 && !lenient) {
    const advice = '--lenient leaves out the bad fields and applies the rest';
    throw new CommandError(
      `Nothing was applied: ${pluralize(errors.length, 'error')}. ${advice}.`,
      EXIT.invalidInput,
    );
  }
  if (drafts.length === 0)
    throw new CommandError(`No entity was found in ${names.join(', ')}`, EXIT.invalidInput);
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  return { drafts, errors, warnings };
}

async function send(
  client: CliClient,
  requests: EntityDraft[][],
  dry_run: boolean,
): Promise<ApplyResult['entities']> {
  const entities: ApplyResult['entities'] = [];
  for (const drafts of requests) {
    showProgress(`${dry_run ? 'Checked' : 'Applied'} ${entities.length} of ${requests.flat().length}`);
    const content = Buffer.from(writeManifests(drafts, 'portico'));
    entities.push(
      ...(await client.post<{ data: ApplyResult }>('catalog/apply', content, { dry_run })).data.entities,
    );
  }
  showProgress('');
  return entities;
}

async function run(options: ApplyOptions, dry_run: boolean): Promise<ApplyResult> {
  const { drafts, errors, warnings } = await readDrafts(options);
  const client = await connect(options);
  const requests = toBatches(drafts, REQUEST);
  // So that a refusal in a later request does not leave the earlier ones applied.
  if (!dry_run && requests.length > 1) await send(client, requests, true);
  const entities = await send(client, requests, dry_run);
  const count = (wanted: string) => entities.filter(({ action }) => action === wanted).length;
  const counts = { created: count('created'), updated: count('updated'), unchanged: count('unchanged') };
  return { dry_run, ...counts, entities, errors, warnings };
}

const formatSummary = ({ created, updated, unchanged, dry_run }: ApplyResult) =>
  `${created} created, ${updated} updated, ${unchanged} unchanged${dry_run ? ' (dry run: nothing was written)' : ''}`;

export async function applyManifests(options: ApplyOptions): Promise<void> {
  const result = await run(options, options.dryRun ?? false);
  const rows = result.entities.map((entity) => [formatReference(entity), entity.action]);
  await print(options, result, () => `${formatTable([], rows)}\n${formatSummary(result)}`);
}

export async function diffManifests(options: ApplyOptions): Promise<void> {
  const result = await run(options, true);
  const changed = result.entities.filter(({ action }) => action !== 'unchanged');
  const patches = changed.map(({ before, after, ...identity }) => {
    const name = formatReference(identity);
    const patch = createTwoFilesPatch(
      `catalog ${name}`,
      `file ${name}`,
      before ? toYaml(before) : '',
      toYaml(after),
    );
    return patch.split('\n').slice(1).map(sanitize).join('\n');
  });
  await print(options, result, () =>
    changed.length > 0 ? [...patches, formatSummary(result)].join('\n') : 'No differences.',
  );
  if (options.exitCode && changed.length > 0) throw new CommandError('');
}
