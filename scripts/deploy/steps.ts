import { mkdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import firebase from '../../firebase.json' with { type: 'json' };
import type { FunctionName } from '../build-functions.ts';
import { assertBuildsAreLive, fetchServices } from './services.ts';
import { requireTools, run, runForJson } from './tools.ts';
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
  site_id: { value: string };
  region: { value: string };
  dns_records: { value: string[] };
  deployment_marks: { value: Record<FunctionName, string> };
}

/** Each index takes minutes to make, however empty the database. */
const PARALLELISM = '-parallelism=25';

/** Builds, applies and uploads the checkout at `root`. Returns what to tell the operator. */
export async function deploy(root: string, options: DeployOptions): Promise<string> {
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
  await run(module, ['terraform', 'apply', `-var-file=${variableFile}`, PARALLELISM, ...approval]);
  const outputs = await runForJson<Outputs>(module, ['terraform', 'output', '-json']);
  const { url, site_id, region, dns_records } = outputs;
  const installation = { root, project: options.project, region: region.value };
  const services = await fetchServices(installation);
  assertBuildsAreLive(services, outputs.deployment_marks.value);

  await writeFile(
    join(dist, 'firebase.json'),
    JSON.stringify(buildHostingConfig(site_id.value, region.value), null, 2),
  );
  await run(dist, [
    'firebase',
    'deploy',
    '--only',
    'hosting',
    '--project',
    options.project,
    '--non-interactive',
  ]);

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
