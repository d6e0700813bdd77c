import { Command } from 'commander';
import type { Deployment } from '../../schemas/environments.ts';
import { parsePositiveInteger } from '../arguments.ts';
import { connect, withConnection, type ConnectionOptions } from '../client.ts';
import { formatTable, print, sanitize, withOutput, type OutputOptions } from '../output.ts';

type Common = ConnectionOptions & OutputOptions;
type Notes = Partial<Record<'status' | 'url' | 'description', string>>;
type RecordOptions = Common &
  Notes &
  Partial<Record<'environment' | 'image' | 'commit' | 'by' | 'idempotencyKey', string>>;
type ListOptions = Common & { environment?: string; status?: string; latest?: boolean; limit: number };

const formatSummary = ({ component, version, environment, status }: Deployment) =>
  sanitize(`${component} ${version} in ${environment}: ${status}`);

async function record(component: string, version: string, options: RecordOptions): Promise<void> {
  const { environment, status, url, description, image, commit, by, idempotencyKey } = options;
  const facts = { component, version, environment, status, url, description, image, commit };
  const body = { ...facts, deployed_by: by, idempotency_key: idempotencyKey };
  const { data } = await (await connect(options)).post<{ data: Deployment }>('deployments', body);
  // The id alone goes to standard output, for a script to keep.
  if (options.output === 'table') console.error(formatSummary(data));
  await print(options, data, () => data.id);
}

async function update(id: string, options: Common & Notes): Promise<void> {
  const { status, url, description } = options;
  const client = await connect(options);
  const path = `deployments/${encodeURIComponent(id)}`;
  const { data } = await client.patch<{ data: Deployment }>(path, { status, url, description });
  await print(options, data, () => formatSummary(data));
}

async function list(component: string | undefined, options: ListOptions): Promise<void> {
  const { environment, status, latest, limit } = options;
  const path = latest ? 'deployments/latest' : 'deployments';
  const found = await (
    await connect(options)
  ).list<Deployment>(path, { component, environment, status }, limit);
  const fields = ['component', 'environment', 'version', 'status', 'created_at', 'id'] as const;
  const rows = found.map((deployment) => fields.map((field) => deployment[field]));
  const headings = ['COMPONENT', 'ENVIRONMENT', 'VERSION', 'STATUS', 'STARTED', 'ID'];
  await print(options, found, () => (rows.length ? formatTable(headings, rows) : 'No deployment matches.'));
}

const createSubcommand = (name: string, description: string) =>
  withConnection(withOutput(new Command(name))).description(description);

const withNotes = (command: Command) =>
  command.option('--url <url>', 'the run of the pipeline').option('--description <text>', 'a note');

export const createDeploymentCommand = () =>
  new Command('deployment')
    .description('record and list deployments')
    .addCommand(
      withNotes(createSubcommand('record', 'record a deployment, and print its id'))
        .argument('<component>', 'an id, or [kind:][namespace/]name')
        .argument('<version>')
        .requiredOption('-e, --environment <name>', 'where it is deployed')
        .option('--status <status>', 'pending, in_progress, succeeded or failed', 'succeeded')
        .option('--image <image>', 'the container image')
        .option('--commit <sha>', 'the commit that was built')
        .option('--by <name>', "who deployed it (default: the key's name)")
        .option('--idempotency-key <key>', 'makes a repeated call give the same deployment')
        .action(record),
    )
    .addCommand(
      withNotes(createSubcommand('update', "change a deployment's status"))
        .argument('<id>')
        .requiredOption('--status <status>', 'in_progress, succeeded, failed or rolled_back')
        .action(update),
    )
    .addCommand(
      createSubcommand('list', 'list deployments, newest first')
        .argument('[component]')
        .option('-e, --environment <name>', 'only this environment')
        .option('--status <status>', 'only this status')
        .option('--latest', 'only the latest of each component in each environment')
        .option('--limit <count>', 'stop after this many', parsePositiveInteger, 50)
        .action(list),
    );
