import type { Static } from '@sinclair/typebox';
import { ACTION_INPUTS } from '../../../../schemas/mold-actions.ts';
import { formatRepositoryName, type RepositoryName } from '../../../core/repository.ts';
import { isList } from '../../../core/values.ts';
import { hasReason, UpstreamError } from '../../../platform/errors.ts';
import type { GitHub } from '../../../platform/github/client.ts';
import {
  createRepository,
  fetchByCurrentName,
  fetchGitHubTime,
  setCustomProperties,
  setTopics,
  updateRepository,
  type WritableRepository,
} from '../../../platform/github/write-repository.ts';
import { MINUTE, SECOND } from '../../../platform/limits/units.ts';
import { defineAction, StepError, type ActionCall } from '../../action.ts';
import { toText } from '../../template-functions.pure.ts';
import { getPrincipalId } from '../../trust.ts';
import {
  connectForStep,
  createdRepositories,
  noSuchRepository,
  openForWriting,
  parseTargetName,
  toAdminTarget,
  wasCreatedForRequester,
} from '../../write-access.ts';

type Creation = Static<(typeof ACTION_INPUTS)['github.repo.create']>;
type Properties = Pick<Creation, 'custom_properties' | 'custom_properties_required'>;

const MAX_TOPICS = 20;

function toOutput(repository: WritableRepository) {
  const { repo, created_at, ...rest } = repository;
  return { ...rest, name: repo, url: repository.html_url };
}

const toPlannedOutput = ({ owner, repo }: RepositoryName) => ({
  owner,
  name: repo,
  full_name: formatRepositoryName({ owner, repo }),
});

function parseTopics(topics: string[]): string[] {
  const names = [...new Set(topics.filter(Boolean).map((topic) => topic.toLowerCase()))];
  const bad = names.find((name) => !/^[a-z0-9][a-z0-9-]{0,49}$/.test(name));
  if (bad) throw new StepError(`"${bad}" cannot be a topic: use up to 50 letters, digits and hyphens`);
  if (names.length > MAX_TOPICS) throw new StepError(`A repository can have at most ${MAX_TOPICS} topics`);
  return names;
}

const listProperties = ({ custom_properties = {} }: Properties) =>
  Object.entries(custom_properties).map(([property, value]) => ({
    property,
    value: isList(value) ? value.map(toText) : toText(value) || null,
  }));

/** An organization must define a property first, so a refusal fails the step only if they are required. */
async function applyProperties(call: ActionCall, github: GitHub, name: RepositoryName, inputs: Properties) {
  const properties = listProperties(inputs);
  try {
    if (properties.length > 0) await setCustomProperties(github, name, properties);
  } catch (error) {
    if (
      inputs.custom_properties_required ||
      !(error instanceof UpstreamError) ||
      error.reason === 'transient' ||
      (error.reason === 'missing' && call.mayLag())
    )
      throw error;
    call.log(`The custom properties were not set. ${error.message}`);
  }
}

/** Whether an earlier attempt, whose answer was lost, made this repository. Its memo says when it asked. */
function wasCreatedEarlier({ memo }: ActionCall, { created_at }: WritableRepository): boolean {
  const sinceAsking = typeof memo === 'number' ? Date.parse(created_at) - memo : NaN;
  return sinceAsking >= -SECOND && sinceAsking <= MINUTE;
}

/** An organization that requires a property refuses a repository that comes without it. */
async function createWithProperties(inputs: Creation, github: GitHub, name: RepositoryName) {
  const { owner, name: repo, topics, fail_if_exists, ...settings } = inputs;
  const { custom_properties, custom_properties_required, ...rest } = settings;
  const options = { ...rest, private: rest.private ?? true };
  const values = listProperties(inputs).flatMap(({ property, value }) =>
    value === null ? [] : [[property, value] as const],
  );
  if (values.length === 0) return createRepository(github, name, options);
  try {
    return await createRepository(github, name, {
      ...options,
      custom_properties: Object.fromEntries(values),
    });
  } catch (error) {
    if (custom_properties_required || !hasReason(error, 'refused', 'denied')) throw error;
    return createRepository(github, name, options).catch((second: unknown) => {
      // The first refusal says what is wrong with the values, and this one only that they are missing.
      throw hasReason(second, 'refused') ? error : second;
    });
  }
}

async function findOrCreate(inputs: Creation, call: ActionCall, github: GitHub, name: RepositoryName) {
  const existing = await fetchByCurrentName(github, name);
  if (existing) return { repository: existing, isNew: wasCreatedEarlier(call, existing) };
  // An earlier attempt may have made it, and asking again would look like a clash of names.
  if (typeof call.memo === 'number' && call.mayLag()) throw noSuchRepository(name);
  const askedAt = await fetchGitHubTime(github, name.owner);
  call.expectLag();
  await call.save(askedAt);
  try {
    return {
      repository: await createWithProperties(inputs, github, name),
      isNew: true,
    };
  } catch (error) {
    if (!(error instanceof UpstreamError) || error.reason === 'transient') throw error;
    await call.save(null);
    const raced = await fetchByCurrentName(github, name);
    if (!raced) throw error;
    return { repository: raced, isNew: false };
  } finally {
    call.expectLag();
  }
}

/** Records this run as the repository's creator unless another is, and returns whether this run is. */
function claimRepository({ ctx, runId }: ActionCall, { id }: WritableRepository): Promise<boolean> {
  return ctx.store.transaction(async (tx) => {
    const earlier = await tx.get(createdRepositories, String(id));
    if (!earlier)
      tx.put(createdRepositories, String(id), { requester: getPrincipalId(ctx.actor), run_id: runId });
    return !earlier || earlier.run_id === runId;
  });
}

/** Accepts only a repository that Portico created for the requester, so that their run can be repeated. */
async function assertOwnRepository({ ctx }: ActionCall, repository: WritableRepository): Promise<void> {
  if (await wasCreatedForRequester(ctx, repository)) return;
  throw new StepError(`${repository.full_name} already exists. Choose another name.`);
}

export const createRepositoryAction = defineAction({
  id: 'github.repo.create',
  inputs: ACTION_INPUTS['github.repo.create'],
  preflight: {
    needs: ['owner', 'name'],
    check: ({ owner, name: repo }, ctx) => toPlannedOutput(parseTargetName(ctx, { owner, repo })),
  },
  async preview({ owner, name: repo, topics = [], fail_if_exists }, call) {
    parseTopics(topics);
    const name = parseTargetName(call.ctx, { owner, repo });
    const existing = await fetchByCurrentName(await connectForStep(call, name.owner), name);
    if (existing && fail_if_exists) await assertOwnRepository(call, existing);
    if (existing) call.log(`${existing.full_name} already exists, and would be left as it is`);
    return { output: { ...(existing ? toOutput(existing) : toPlannedOutput(name)), created: !existing } };
  },
  async run(inputs, call) {
    const topics = parseTopics(inputs.topics ?? []);
    const name = parseTargetName(call.ctx, { owner: inputs.owner, repo: inputs.name });
    const github = await connectForStep(call, name.owner);
    const { repository, isNew } = await findOrCreate(inputs, call, github, name);
    const created = isNew && (await claimRepository(call, repository));
    if (!created && inputs.fail_if_exists) await assertOwnRepository(call, repository);
    if (created) {
      call.addResource({ type: 'repository', name: repository.full_name, url: repository.html_url });
      if (topics.length > 0) await setTopics(github, repository, topics);
      await applyProperties(call, github, repository, inputs);
    } else call.log(`${repository.full_name} already exists, and was left as it is`);
    return { output: { ...toOutput(repository), created } };
  },
});

export const updateRepositoryAction = defineAction({
  id: 'github.repo.update',
  inputs: ACTION_INPUTS['github.repo.update'],
  target: toAdminTarget,
  async run(inputs, call) {
    const { owner, repo, custom_properties, custom_properties_required, ...settings } = inputs;
    const { github, repository } = await openForWriting(call, toAdminTarget(inputs));
    const updated = await updateRepository(github, repository, settings);
    call.addResource({ type: 'settings', name: updated.full_name, url: updated.html_url });
    await applyProperties(call, github, repository, inputs);
    return { output: toOutput(updated) };
  },
});

export const setTopicsAction = defineAction({
  id: 'github.topics.set',
  inputs: ACTION_INPUTS['github.topics.set'],
  target: toAdminTarget,
  preview: ({ topics }) => ({ output: { topics: parseTopics(topics) } }),
  async run(inputs, call) {
    const topics = parseTopics(inputs.topics);
    const { github, repository } = await openForWriting(call, toAdminTarget(inputs));
    await setTopics(github, repository, topics);
    call.addResource({
      type: 'topics',
      name: `${repository.full_name}: ${topics.join(', ')}`,
      url: repository.html_url,
    });
    return { output: { topics } };
  },
});
