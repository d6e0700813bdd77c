import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import firebase from '../../firebase.json' with { type: 'json' };
import type { FunctionName } from '../build-functions.ts';
import { PATIENCE, requireAnswers } from './probe.ts';
import {
  assertBuildsAreLive,
  fetchServices,
  listCheckedFunctions,
  turnOffInvokerChecks,
} from './services.ts';
import { requireTools, run, runForJson, ToolError } from './tools.ts';
import { loadTerraformVariables } from './variables.ts';

/** firebase.json for one installation. It goes beside the built `web` folder; Terraform has done Firestore. */
const buildHostingConfig = (site: string, region: string) => ({
  hosting: {
    ...firebase.hosting,
    site,
    public: 'web',
    rewrites: firebase.hosting.rewrites.map((rule) =>
      rule.run ? { ...rule, run: { ...rule.run, region } } : rule,
    ),
  },
});

export interface DeployOptions {
  project: string;
  config: string;
  /** Shows what would change, and changes nothing. */
  plan?: boolean;
  yes?: boolean;
}

interface Outputs {
  url: { value: string };
  site_url: { value: string };
  grants_public_invoker: { value: boolean };
  site_id: { value: string };
  region: { value: string };
  dns_records: { value: string[] };
  deployment_marks: { value: Record<FunctionName, string> };
}

/** Each index takes minutes to make, however empty the database. */
const PARALLELISM = '-parallelism=25';

const POLICY_FILE = 'organization.auto.tfvars';

/** In any other file, the same value may be there to close the portal. */
async function isRefusalRecorded(module: string): Promise<boolean> {
  const file = join(module, POLICY_FILE);
  return existsSync(file) && /^\s*grant_public_invoker\s*=\s*false\b/m.test(await readFile(file, 'utf8'));
}

/** Terraform wraps its messages and draws a line beside them. */
const isAllUsersRefusal = (error: unknown) =>
  error instanceof ToolError &&
  /IAM policy for cloudrun service.*(permitted customer|allowedPolicyMember)/.test(
    error.stderr.replace(/(\s|│|\p{Cc}\[\d+m)+/gu, ' '),
  );

/** The grant is simply tried, since several kinds of policy, at any level, can forbid it. */
async function apply(module: string, flags: string[]): Promise<void> {
  try {
    await run(module, ['terraform', 'apply', ...flags]);
  } catch (error) {
    if (!isAllUsersRefusal(error)) throw error;
    console.error(
      `The organization forbids allUsers, which terraform/${POLICY_FILE} now records. Applying again without ` +
        "that grant. Cloud Run's invoker check will be turned off for the HTTPS functions instead.",
    );
    await writeFile(
      join(module, POLICY_FILE),
      '# npm run deploy found that the organization forbids allUsers.\ngrant_public_invoker = false\n',
    );
    await run(module, ['terraform', 'apply', ...flags]);
  }
}

async function upload(dist: string, project: string): Promise<void> {
  const flags = ['--project', project, '--non-interactive'];
  const { result } = await runForJson<{ result: { sites: { name: string; type?: string }[] } }>(dist, [
    'firebase',
    'hosting:sites:list',
    '--json',
    ...flags,
  ]);
  // The Firebase CLI wants a default site even to deploy to another, and a new project may have none.
  if (!result.sites.some(({ name, type }) => type === 'DEFAULT_SITE' || name.endsWith(`/${project}`)))
    await run(dist, ['firebase', 'hosting:sites:create', project, ...flags]);
  await run(dist, ['firebase', 'deploy', '--only', 'hosting', ...flags]);
}

/** Builds, applies and uploads the checkout at `root`. Returns what to tell the operator. */
export async function deploy(root: string, options: DeployOptions, patience = PATIENCE): Promise<string> {
  const variables = await loadTerraformVariables(options.project, options.config);
  requireTools('terraform', 'gcloud', 'firebase');
  const [dist, module] = [join(root, 'dist'), join(root, 'terraform')];
  await run(root, ['npm', 'run', 'indexes']);
  await run(root, ['npm', 'run', 'build', '--', '--config', resolve(options.config)]);
  await mkdir(dist, { recursive: true });
  const variableFile = join(dist, 'portico.tfvars.json');
  await writeFile(variableFile, JSON.stringify(variables, null, 2));

  await run(module, ['terraform', 'init']);
  if (options.plan) {
    await run(module, ['terraform', 'plan', `-var-file=${variableFile}`]);
    return 'Nothing was changed.';
  }
  const approval = options.yes ? ['-auto-approve', '-input=false'] : [];
  await apply(module, [`-var-file=${variableFile}`, PARALLELISM, ...approval]);
  const outputs = await runForJson<Outputs>(module, ['terraform', 'output', '-json']);
  const { url, site_id, region, dns_records } = outputs;
  const installation = { root, project: options.project, region: region.value };
  const services = await fetchServices(installation);
  assertBuildsAreLive(services, outputs.deployment_marks.value);
  let closed: FunctionName[] = [];
  if (!outputs.grants_public_invoker.value) {
    if (await isRefusalRecorded(module)) await turnOffInvokerChecks(installation, services);
    else closed = listCheckedFunctions(services);
  }

  await writeFile(
    join(dist, 'firebase.json'),
    JSON.stringify(buildHostingConfig(site_id.value, region.value), null, 2),
  );
  await upload(dist, options.project);
  if (closed.length > 0) {
    return (
      `Portico is deployed, but grant_public_invoker = false keeps these functions closed: ${closed.join(', ')}.\n` +
      `To open them, remove that line, or move it to terraform/${POLICY_FILE} if allUsers is forbidden, and deploy again.`
    );
  }
  // Not the domain, whose DNS records may not exist yet.
  await requireAnswers(outputs.site_url.value, patience);

  return [
    `Portico is deployed at ${url.value}`,
    ...dns_records.value.map((record) => `The domain needs the DNS record ${record}`),
    ...Object.entries(variables.secret_readers)
      .filter(([, readers]) => readers.length > 0)
      .map(
        ([name]) =>
          `To set a secret: gcloud secrets versions add ${name} --project ${options.project} --data-file FILE`,
      ),
  ].join('\n');
}
