// The Cloud Run services behind the functions, which say what really runs.

import { CommandError } from '../../cli/failure.ts';
import { HTTP_FUNCTIONS } from '../../functions/table.ts';
import { FUNCTIONS, type FunctionName } from '../build-functions.ts';
import { run, runForJson } from './tools.ts';

export interface Installation {
  root: string;
  project: string;
  region: string;
}

interface Service {
  metadata: { name: string; annotations?: Record<string, string> };
  spec: { template: { spec: { containers: { env?: { name: string; value?: string }[] }[] } } };
  status?: { latestCreatedRevisionName?: string; traffic?: { revisionName?: string; percent?: number }[] };
}
type Services = Partial<Record<FunctionName, Service>>;

export async function fetchServices({ root, project, region }: Installation): Promise<Services> {
  const flags = ['--project', project, '--region', region, '--format', 'json'];
  const all = await runForJson<Service[]>(root, ['gcloud', 'run', 'services', 'list', ...flags]);
  return Object.fromEntries(
    FUNCTIONS.map((name) => [name, all.find(({ metadata }) => metadata.name === `portico-${name}`)]),
  );
}

export const findVariable = (service: Service | undefined, variable: string) =>
  service?.spec.template.spec.containers[0]?.env?.find(({ name }) => name === variable)?.value;

const isServingLatest = ({ status }: Service) =>
  status?.traffic?.some(
    ({ revisionName, percent }) => percent === 100 && revisionName === status.latestCreatedRevisionName,
  );

/** Terraform's state is no proof: it records a function's new source even when the update fails. */
export function assertBuildsAreLive(services: Services, marks: Record<FunctionName, string>): void {
  const stale = FUNCTIONS.filter((name) => {
    const service = services[name];
    return !service || !isServingLatest(service) || findVariable(service, 'DEPLOYMENT_MARK') !== marks[name];
  });
  if (stale.length === 0) return;
  throw new CommandError(
    `These functions do not run this build: ${stale.join(', ')}. Their logs in Cloud Build and Cloud Run say why.\n` +
      'Mend the cause and deploy again. If Terraform then plans nothing, change restart_marker.',
  );
}

export async function updateService(
  { root, project, region }: Installation,
  name: FunctionName,
  ...changes: string[]
): Promise<void> {
  const flags = ['--project', project, '--region', region, '--quiet'];
  await run(root, ['gcloud', 'run', 'services', 'update', `portico-${name}`, ...changes, ...flags]);
}

export const listCheckedFunctions = (services: Services) =>
  FUNCTIONS.filter(
    (name) =>
      name in HTTP_FUNCTIONS &&
      services[name]?.metadata.annotations?.['run.googleapis.com/invoker-iam-disabled'] !== 'true',
  );

/** Google's way to be public without allUsers. Terraform cannot set it on a function, and an update may undo it. */
export async function turnOffInvokerChecks(installation: Installation, services: Services): Promise<void> {
  for (const name of listCheckedFunctions(services))
    await updateService(installation, name, '--no-invoker-iam-check');
}
