import { createHmac } from 'node:crypto';
import * as features from '../../../functions/features.ts';
import { loadRoutes } from '../../../functions/registry.ts';
import { findHttpFunction, SCHEDULES } from '../../../functions/table.ts';
import { loadWork } from '../../../functions/workers.ts';
import { createApiKey } from '../../../shared/access/api-keys.ts';
import { gate } from '../../../shared/access/gate.ts';
import { createSystemActor } from '../../../shared/platform/actor.ts';
import { createContext } from '../../../shared/platform/context.ts';
import { createApi } from '../../../shared/platform/http/api.ts';
import { handleMessage } from '../../../shared/platform/jobs/worker.ts';
import { MINUTE, SECOND } from '../../../shared/platform/limits/units.ts';
import { createLogger } from '../../../shared/platform/log.ts';
import { createPlatform, DEFAULT_TENANT } from '../../../shared/platform/platform.ts';
import { TOPICS } from '../../../shared/platform/queue/queue.ts';
import { faultyStore } from './faulty-store.ts';
import { advanceTime } from './scheduler.ts';

const WEBHOOK_SECRET = 'for-webhooks';
const FRONTS = ['front-a', 'front-b'];
const WORKERS = ['worker-a', 'worker-b', 'worker-c'];
const MOST_DELIVERIES = 2000;

const loadEach = async (loaders) =>
  Object.fromEntries(
    await Promise.all(
      Object.keys(loaders).map(async (name) => [name, await loaders[name](Object.values(features))]),
    ),
  );
const [ROUTES, WORK] = await Promise.all([loadEach(loadRoutes), loadEach(loadWork)]);

const systemContext = (platform) =>
  createContext(platform, { tenant: DEFAULT_TENANT, actor: createSystemActor('simulation') });

/** Several instances of the product on one store, and the messages on their way between them. */
export async function createInstallation({ config, store, github, scheduler, hazards, random, note }) {
  const instances = new Map();
  const slots = new Map();
  const messages = [];
  const keys = {};
  let requests = 0;
  /** Cleared for the checks, which call the store directly. */
  let isScheduled = true;

  const logProblem = (text: string) => {
    const { message, job_type = '', err } = JSON.parse(text);
    note(`  log: ${message} ${job_type} ${err?.message ?? ''}`);
  };
  const log = createLogger({ level: 'warn', destination: { write: logProblem } });

  function post(item, at = Date.now()) {
    if (hazards.strikes('message dropped')) return;
    for (let copies = hazards.strikes('message duplicated') ? 2 : 1; copies > 0; copies--) {
      const delay = hazards.strikes('message delayed') ? random.pick([SECOND, 20 * SECOND, 12 * MINUTE]) : 0;
      messages.push({ ...item, at: at + delay });
    }
  }

  function startInstance(slot: string) {
    const process = { name: `${slot}.${instances.size}`, tasks: 0, stalledUntil: 0, isDead: false };
    const schedule = (label, effect) => (isScheduled ? scheduler.call(process, label, effect) : effect());
    const publish = (topic, message, at) =>
      schedule(`publish to ${topic}`, async () => {
        hazards.failOn('publish refused');
        post({ topic, message }, at);
      });
    // Its token tells which instance a request to GitHub comes from.
    const secrets = JSON.stringify({ github_token: process.name, github_webhook_secret: WEBHOOK_SECRET });
    const platform = createPlatform({
      features: Object.values(features),
      config,
      log,
      driver: faultyStore(store, hazards, schedule, note),
      queue: { publish, close: async () => undefined },
      secretSource: { read: async () => secrets, howToSet: () => '' },
    });
    const instance = { process, platform, schedule, apis: {} };
    instances.set(process.name, instance);
    return instance;
  }

  function anyOf(names: string[]) {
    const slot = random.pick(names);
    if (slots.get(slot)?.process.isDead !== false) slots.set(slot, startInstance(slot));
    return slots.get(slot);
  }

  /** The status is 0 when the instance was killed before it could answer. */
  async function request(method: string, path: string, body?, { role = 'admin', headers = {} } = {}) {
    const { process, platform, apis } = anyOf(FRONTS);
    const url = new URL(`/api/v1/${path}`, config.public_url);
    const name = findHttpFunction(url.pathname);
    const api = (apis[name] ??= createApi({ platform, routes: ROUTES[name], gate }));
    const id = `request-${++requests}`;
    const all = { authorization: `Bearer ${keys[role]}`, 'x-request-id': id, ...headers };
    note(`${process.name} begins ${id}: ${method} ${path}`);
    return scheduler.run(process, async () => {
      const response = await api(new Request(url, { method, headers: all, body: JSON.stringify(body) }));
      const text = await response.text();
      const status = process.isDead ? 0 : response.status;
      note(`${id} got ${status} ${status >= 400 ? text : ''}`);
      return { id, status, ok: status >= 200 && status < 300, ...(text ? JSON.parse(text) : {}) };
    });
  }

  function sendWebhook({ event, payload }) {
    const signature = createHmac('sha256', WEBHOOK_SECRET).update(JSON.stringify(payload)).digest('hex');
    const headers = { 'x-github-event': event, 'x-hub-signature-256': `sha256=${signature}` };
    return request('POST', 'webhooks/github', payload, { headers });
  }

  function begin(item) {
    messages.splice(messages.indexOf(item), 1);
    // GitHub does not send a refused webhook again.
    if (item.webhook) return void sendWebhook(item.webhook);
    const { process, platform } = anyOf(WORKERS);
    note(`${process.name} begins ${JSON.stringify(item.message)}`);
    const again = () => post(item, Date.now() + 10 * SECOND);
    void scheduler.run(process, () => handleMessage(platform, WORK[item.topic], item.message).catch(again));
  }

  /** Begins to deliver up to `count` of the messages that are due, in any order. */
  function deliverDue(count: number) {
    for (; count > 0; count--) {
      const due = messages.filter(({ at }) => at <= Date.now());
      if (due.length > 0) begin(random.pick(due));
    }
  }

  const setUp = startInstance('set-up');
  isScheduled = false;
  for (const role of ['admin', 'developer']) {
    keys[role] = (await createApiKey(systemContext(setUp.platform), { name: role, role })).key;
  }
  isScheduled = true;
  github.onWebhook((webhook) => post({ webhook }));

  return {
    request,
    deliverDue,
    fire: (schedule: string) =>
      post({ topic: SCHEDULES.find(({ name }) => name === schedule).topic, message: { schedule } }),
    /** Delivers every message, moving the clock to each delayed one, until none is left. */
    async drain() {
      await scheduler.finish();
      for (let rounds = 0; messages.length > 0; rounds++) {
        if (rounds > MOST_DELIVERIES) throw new Error('The messages never come to an end');
        advanceTime(Math.max(0, Math.min(...messages.map(({ at }) => at)) - Date.now()));
        deliverDue(TOPICS.length);
        await scheduler.finish();
      }
    },
    /** Stands in for the global `fetch`. */
    fetch(url: URL, init: RequestInit) {
      const { schedule } = instances.get(init.headers['authorization'].replace('Bearer ', ''));
      return schedule(`GitHub ${init.method} ${url.pathname}`, () => github.answer(url, init));
    },
    /** Runs `task` on an instance that serves requests. */
    onFront(task) {
      const { process, platform } = anyOf(FRONTS);
      return scheduler.run(process, () => task(systemContext(platform)));
    },
    /** Ends the simulation, and gives each instance that is still alive, and a new one. */
    inspect() {
      isScheduled = false;
      const warm = [...slots.values()].filter(({ process }) => !process.isDead);
      return {
        warm: warm.map(({ platform }) => systemContext(platform)),
        cold: systemContext(startInstance('cold').platform),
      };
    },
  };
}
