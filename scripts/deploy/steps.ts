import { spawnSync } from 'node:child_process';
import { mkdir, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { CommandError } from '../../cli/failure.ts';
import firebase from '../../firebase.json' with { type: 'json' };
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
}

const TOOLS = {
  terraform: 'Install Terraform 1.9 or later.',
  firebase: 'Install it with: npm install --global firebase-tools',
};

/** Each index takes minutes to make, however empty the database. */
const PARALLELISM = '-parallelism=25';

function run(
  cwd: string,
  [command, ...args]: [string, ...string[]],
  stdout: 'inherit' | 'pipe' = 'inherit',
): string {
  const result = spawnSync(command, args, { cwd, stdio: ['inherit', stdout, 'inherit'], encoding: 'utf8' });
  if (result.status === 0) return result.stdout;
  throw new CommandError(
    `${[command, ...args].join(' ')} failed. Once the cause is mended, it is safe to deploy again.`,
  );
}

/** Builds, applies and uploads the checkout at `root`. Returns what to tell the operator. */
export async function deploy(root: string, options: DeployOptions): Promise<string> {
  const variables = await loadTerraformVariables(options.project, options.config);
  for (const [tool, advice] of Object.entries(TOOLS)) {
    if (spawnSync(tool, ['--version']).error) throw new CommandError(`${tool} was not found. ${advice}`);
  }
  const [dist, module] = [join(root, 'dist'), join(root, 'terraform')];
  run(root, ['npm', 'run', 'indexes']);
  run(root, ['npm', 'run', 'build', '--', '--config', resolve(options.config)]);
  await mkdir(dist, { recursive: true });
  const variableFile = join(dist, 'portico.tfvars.json');
  await writeFile(variableFile, JSON.stringify(variables, null, 2));

  run(module, ['terraform', 'init']);
  if (options.plan) {
    run(module, ['terraform', 'plan', `-var-file=${variableFile}`]);
    return 'Nothing was changed.';
  }
  const approval = options.yes ? ['-auto-approve', '-input=false'] : [];
  run(module, ['terraform', 'apply', `-var-file=${variableFile}`, PARALLELISM, ...approval]);
  const { url, site_id, region, dns_records } = JSON.parse(
    run(module, ['terraform', 'output', '-json'], 'pipe'),
  ) as Outputs;

  await writeFile(
    join(dist, 'firebase.json'),
    JSON.stringify(buildHostingConfig(site_id.value, region.value), null, 2),
  );
  run(dist, ['firebase', 'deploy', '--only', 'hosting', '--project', options.project, '--non-interactive']);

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
