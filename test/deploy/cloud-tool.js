// Stands in for terraform, gcloud and firebase. The cloud that they share is the file cloud.json.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const [root, tool, ...args] = process.argv.slice(2);
const file = join(root, 'cloud.json');
const cloud = JSON.parse(readFileSync(file, 'utf8'));
const print = (value) => console.log(JSON.stringify(value));

function getFlag(name) {
  const words = args.flatMap((arg) => (arg.startsWith('--') ? arg.split(/=(.*)/, 2) : arg));
  return words.includes(`--${name}`) ? words[words.indexOf(`--${name}`) + 1] : undefined;
}

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

const toService = ([name, { mark, isStarting = true, isUnchecked = false }]) => ({
  metadata: {
    name: `portico-${name}`,
    annotations: { 'run.googleapis.com/invoker-iam-disabled': `${isUnchecked}` },
  },
  spec: {
    template: {
      spec: {
        containers: [
          {
            env: Object.entries({ ...cloud.variables, DEPLOYMENT_MARK: mark }).map(([name, value]) => ({
              name,
              value,
            })),
          },
        ],
      },
    },
  },
  status: {
    latestCreatedRevisionName: 'second',
    traffic: [{ revisionName: isStarting ? 'second' : 'first', percent: 100 }],
  },
});

const isGranting = !['terraform.tfvars', 'organization.auto.tfvars']
  .map((name) => join(root, 'terraform', name))
  .some((path) => existsSync(path) && /^grant_public_invoker = false$/m.test(readFileSync(path, 'utf8')));

const isAnythingCalled = () =>
  !cloud.isQueuePaused ||
  Object.values(cloud.schedules).includes('ENABLED') ||
  Object.values(cloud.pushes).some(({ url }) => url) ||
  Object.values(cloud.services).some(({ ingress }) => ingress === 'all');
if (isAnythingCalled()) cloud.busyUntil = cloud.now + 540_000;

/** What each operation does, which is only when it ends. */
const EFFECTS = {
  restore: ({ database }) => (cloud.databases[database] = cloud.earlier),
  export: ({ address, documents }) => (cloud.exports[address] = documents),
  delete: ({ collections }) => collections.forEach((name) => delete cloud.databases['(default)'][name]),
  import: ({ database, documents }) => Object.assign(cloud.databases[database], documents),
};

function startOperation(kind, details) {
  // A function that is still at work writes among the restored documents.
  if (kind === 'import' && details.database === '(default)' && cloud.now < cloud.busyUntil)
    cloud.databases['(default)'].jobs = ['stray'];
  print({ name: `operations/${cloud.operations.length}` });
  cloud.operations.push({ kind, ...details, endsAt: cloud.now + 1 });
}

function switchSchedule(from, to) {
  if (cloud.schedules[args[3]] === from) cloud.schedules[args[3]] = to;
  else fail(`FAILED_PRECONDITION: the job is not ${from}`);
}

const COMMANDS = {
  'gcloud firestore databases restore': () =>
    startOperation('restore', { database: getFlag('destination-database') }),
  'gcloud firestore export'() {
    const documents = getFlag('snapshot-time')
      ? cloud.earlier
      : cloud.databases[getFlag('database') ?? '(default)'];
    if (!cloud.buckets.includes(args[2].split('/')[2])) fail('NOT_FOUND: the bucket does not exist');
    else if (documents) startOperation('export', { address: args[2], documents });
    else fail('FAILED_PRECONDITION: the database is being restored');
  },
  'gcloud firestore bulk-delete': () =>
    startOperation('delete', { collections: getFlag('collection-ids').split(',') }),
  'gcloud firestore import': () =>
    startOperation('import', {
      database: getFlag('database') ?? '(default)',
      documents: cloud.exports[args[2]],
    }),
  'gcloud firestore databases create': () => (cloud.databases[getFlag('database')] = {}),
  'gcloud firestore operations describe'() {
    const operation = cloud.operations[args[3].split('/')[1]];
    if (cloud.now < operation.endsAt) return print({});
    if (operation.kind === cloud.failingOperation)
      return print({ done: true, error: { message: 'It broke' } });
    EFFECTS[operation.kind](operation);
    const completedWork = `${Object.values(operation.documents ?? {}).flat().length}`;
    print({ done: true, metadata: { progressDocuments: { completedWork } } });
  },
  'gcloud storage buckets list': () => print(cloud.buckets.map((name) => ({ name }))),
  'gcloud storage buckets create': () => cloud.buckets.push(args[3].replace('gs://', '')),
  'gcloud storage rm': () => delete cloud.exports[args[3]],
  'gcloud storage cp': () => (cloud.objects[args[3]] = readFileSync(args[2], 'utf8')),
  'gcloud storage cat'() {
    if (args[2] in cloud.objects) console.log(cloud.objects[args[2]]);
    else fail('The following URLs matched no objects or files.');
  },
  'gcloud storage ls'() {
    const address = /^(.*\/([^/]+))\/\2\.overall_export_metadata$/.exec(args[2])?.[1];
    if (!cloud.exports[address]) fail('One or more URLs matched no objects.');
  },
  'gcloud scheduler jobs list': () =>
    print(Object.entries(cloud.schedules).map(([id, state]) => ({ name: `jobs/${id}`, state }))),
  'gcloud scheduler jobs pause': () => switchSchedule('ENABLED', 'PAUSED'),
  'gcloud scheduler jobs resume': () => switchSchedule('PAUSED', 'ENABLED'),
  'gcloud tasks queues pause': () => (cloud.isQueuePaused = true),
  'gcloud tasks queues resume': () => (cloud.isQueuePaused = false),
  'gcloud pubsub subscriptions modify-push-config'() {
    const [url, account, audience] = [
      'push-endpoint',
      'push-auth-service-account',
      'push-auth-token-audience',
    ].map(getFlag);
    cloud.pushes[args[3]] = { url, account, audience };
  },
  'terraform init'() {},
  'terraform plan'() {},
  'terraform apply'() {
    // The state takes the new source even if the update fails, so the next apply has nothing to do.
    if (cloud.recorded !== cloud.source) {
      cloud.recorded = cloud.source;
      for (const [name, service] of Object.entries(cloud.services)) {
        if (name === cloud.failingBuild) fail(`Error: Error waiting for Updating function: Build failed`);
        else Object.assign(service, { mark: cloud.source, isUnchecked: false });
      }
    }
    cloud.isPublic = isGranting && cloud.allowsAllUsers;
    if (isGranting && !cloud.allowsAllUsers) {
      fail(`Error: Error applying IAM policy for cloudrun service: googleapi: Error 400: One or more users named in
│ the policy do not belong to a permitted
│ customer, perhaps due to an organization policy.`);
    }
  },
  'terraform output'() {
    const marks = Object.fromEntries(Object.keys(cloud.services).map((name) => [name, cloud.recorded]));
    const outputs = { ...cloud.outputs, deployment_marks: marks, grants_public_invoker: isGranting };
    print(Object.fromEntries(Object.entries(outputs).map(([name, value]) => [name, { value }])));
  },
  'gcloud run services list': () =>
    print(getFlag('region') === cloud.outputs.region ? Object.entries(cloud.services).map(toService) : []),
  'gcloud run services update'() {
    const service = cloud.services[args[3].replace('portico-', '')];
    if (args.includes('--no-invoker-iam-check')) service.isUnchecked = true;
    if (getFlag('update-env-vars')) service.isRestarted = true;
    service.ingress = getFlag('ingress') ?? service.ingress;
  },
  'firebase hosting:sites:list': () => print({ status: 'success', result: { sites: cloud.sites } }),
  'firebase hosting:sites:create'() {
    cloud.sites.push({ name: `projects/acme-portal/sites/${args[1]}`, type: 'DEFAULT_SITE' });
  },
  'firebase deploy'() {
    if (!cloud.sites.some(({ type }) => type === 'DEFAULT_SITE'))
      fail('Error: Unable to deploy to Hosting as there is no Hosting site.');
  },
};

const line = [tool, ...args].join(' ');
const command = Object.keys(COMMANDS).find((start) => `${line} `.startsWith(`${start} `));
if (command) COMMANDS[command]();
else fail(`The stand-in does not know: ${line}`);
writeFileSync(file, JSON.stringify(cloud));
