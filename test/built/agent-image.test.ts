import { cpSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { MIB } from '../../shared/platform/limits/units.ts';
import { CLUSTER_TOKEN, startApiServer } from '../kubernetes/api-server.ts';
import { workload } from '../kubernetes/support.ts';
import { scratchDir } from '../support/basics.ts';
import { cliEnv, portico } from '../support/cli.ts';
import { REPOSITORY_ROOT } from '../support/material.ts';
import { startPortico } from '../support/portico.ts';
import { run } from './support/commands.ts';

/** Follows a Dockerfile with an empty folder as each stage's root, so that no Docker is needed. Gives the last stage. */
async function replayDockerfile(path: string) {
  const stages = {};
  let stage;
  const instructions = {
    FROM: (_image, _as, name) => (stage = stages[name] = { root: scratchDir() }),
    WORKDIR: (folder) => mkdirSync((stage.cwd = join(stage.root, folder)), { recursive: true }),
    COPY(...words) {
      const from = words[0].startsWith('--from=') ? stages[words.shift().slice(7)].root : REPOSITORY_ROOT;
      const target = resolve(stage.cwd, words.pop());
      for (const source of words.map((each) => join(from, each)))
        cpSync(source, statSync(source).isFile() ? join(target, basename(source)) : target, {
          recursive: true,
        });
    },
    RUN: (...words) => run(stage.cwd, 'sh', '-c', words.join(' ')),
    USER: () => undefined,
    ENTRYPOINT: (...words) => (stage.entrypoint = JSON.parse(words.join(' '))),
  };
  for (const line of readFileSync(join(REPOSITORY_ROOT, path), 'utf8').match(/^[^#\n].*/gm)) {
    const [instruction, ...words] = line.split(' ');
    await instructions[instruction](...words);
  }
  return stage;
}

it(
  "builds the agent's image, whose one file reports a cluster from inside it",
  { timeout: 900_000 },
  async () => {
    const { root, entrypoint } = await replayDockerfile('deploy/kubernetes/Dockerfile');
    const [program, script] = entrypoint;
    expect([program, ...readdirSync(root, { recursive: true })]).toEqual([
      'node',
      'portico',
      script.slice(1),
    ]);
    expect(statSync(join(root, script)).size).toBeLessThan(3 * MIB);

    const [site, cluster] = await Promise.all([startPortico(), startApiServer([workload('shop')])]);
    onTestFinished(async () => (cluster.close(), await site.close()));
    writeFileSync(join(cluster.folder, 'token'), CLUSTER_TOKEN);
    const env = {
      ...cliEnv(site.admin),
      HOME: root,
      KUBECONFIG: '',
      KUBERNETES_SERVICE_HOST: '127.0.0.1',
      KUBERNETES_SERVICE_PORT: String(cluster.port),
      PORTICO_SERVICE_ACCOUNT_DIR: cluster.folder,
    };
    const pushed = await portico(['k8s', 'push', '--cluster=prod'], {
      main: join(root, script),
      cwd: root,
      env,
    });
    expect(pushed).toMatchObject({ code: 0, stdout: expect.stringContaining('prod: 1 workload.') });
    await expect
      .poll(async () => (await site.admin.get('kubernetes/workloads')).data)
      .toMatchObject([{ name: 'shop' }]);
  },
);
