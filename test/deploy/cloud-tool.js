// Stands in for terraform, gcloud and firebase. The cloud that they share is the file cloud.json.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const [root, tool, ...args] = process.argv.slice(2);
const file = join(root, 'cloud.json');
const cloud = JSON.parse(readFileSync(file, 'utf8'));
const print = (value) => console.log(JSON.stringify(value));

function fail(message) {
  console.error(message);
  process.exitCode = 1;
}

const toService = ([name, { mark, isStarting = true, isUnchecked = false }]) => ({
  metadata: {
    name: `portico-${name}`,
    annotations: { 'run.googleapis.com/invoker-iam-disabled': `${isUnchecked}` },
  },
  spec: { template: { spec: { containers: [{ env: [{ name: 'DEPLOYMENT_MARK', value: mark }] }] } } },
  status: {
    latestCreatedRevisionName: 'second',
    traffic: [{ revisionName: isStarting ? 'second' : 'first', percent: 100 }],
  },
});

const variableFile = join(root, 'terraform/organization.auto.tfvars');
const isGranting =
  !existsSync(variableFile) || !/^grant_public_invoker = false$/m.test(readFileSync(variableFile, 'utf8'));

const COMMANDS = {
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
  'gcloud run services list': () => print(Object.entries(cloud.services).map(toService)),
  'gcloud run services update'() {
    const service = cloud.services[args[3].replace('portico-', '')];
    if (args.includes('--no-invoker-iam-check')) service.isUnchecked = true;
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
