import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, realpathSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { listen } from '../../../shared/platform/local/listen.ts';
import { startProcess } from './processes.ts';

const LIGHT_JVM = [
  '-XX:MaxRAMPercentage=40',
  '-Xms64m',
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-Duser.language=en',
];

/** Where gcloud is installed. Asking gcloud itself takes seconds, and is needed only where it is a wrapper. */
function sdkRoot() {
  const gcloud = (process.env.PATH ?? '')
    .split(delimiter)
    .map((folder) => join(folder, 'gcloud'))
    .find(existsSync);
  if (!gcloud) return undefined;
  const root = join(realpathSync(gcloud), '../..');
  if (existsSync(join(root, 'platform'))) return root;
  return spawnSync(gcloud, ['info', '--format=value(installation.sdk_root)'], {
    encoding: 'utf8',
  }).stdout.trim();
}

function findJars() {
  const root = sdkRoot();
  const jarIn = (path: string) => {
    const folder = root && join(root, 'platform', path);
    const name = folder && existsSync(folder) && readdirSync(folder).find((file) => file.endsWith('.jar'));
    return name ? join(folder, name) : undefined;
  };
  return { firestore: jarIn('cloud-firestore-emulator'), pubsub: jarIn('pubsub-emulator/lib') };
}

/** What this machine lacks to run the emulators, if anything. */
export function missingForEmulators() {
  if (spawnSync('java', ['-version']).status !== 0) return 'Java';
  const { firestore, pubsub } = findJars();
  if (!firestore) return "gcloud's cloud-firestore-emulator";
  return pubsub ? undefined : "gcloud's pubsub-emulator";
}

async function startJava(program: string[], ready: RegExp, cwd: string) {
  const probe = await listen(0);
  const { host, hostname, port } = new URL(probe.url);
  await probe.close();
  const args = [...LIGHT_JVM, ...program, `--host=${hostname}`, `--port=${port}`];
  return { host, ...(await startProcess('java', args, ready, { cwd })) };
}

/** Google's own Firestore and Pub/Sub on loopback, with the environment that points the clients at them. */
export async function startEmulators(workDir: string) {
  const jars = findJars();
  const firestoreMain = 'com.google.cloud.datastore.emulator.firestore.CloudFirestore';
  const [firestore, pubsub] = await Promise.all([
    startJava(['-cp', jars.firestore, firestoreMain, 'start'], /is now running/, workDir),
    startJava(['-jar', jars.pubsub], /Server started/, workDir),
  ]);
  return {
    env: { FIRESTORE_EMULATOR_HOST: firestore.host, PUBSUB_EMULATOR_HOST: pubsub.host },
    stop: async () => void (await Promise.all([firestore.stop(), pubsub.stop()])),
  };
}
