import { beforeEach, expect, it, onTestFinished, vi } from 'vitest';
import { restore } from '../../scripts/restore/steps.ts';
import { createCloud } from './cloud.ts';

const TIME = { time: '2026-12-18T09:30:00Z' };
const BY_HAND = 'gs://bucket/wanted';
const TODAY = { entities: ['kept', 'newer'], jobs: ['newer'] };
const EARLIER = { entities: ['kept', 'deleted'] };

let cloud: ReturnType<typeof createCloud>;
let before;

const getWriters = () => {
  const { services, schedules, isQueuePaused, pushes } = cloud.getState();
  return { ingress: Object.values(services).map(({ ingress }) => ingress), schedules, isQueuePaused, pushes };
};

function restoreWith(options, isConfirmed = true) {
  const sleep = async (ms: number) => cloud.change({ now: cloud.getState().now + ms });
  return restore(
    cloud.root,
    { project: 'acme-portal', region: 'europe-west1', ...options },
    { confirm: async () => isConfirmed, sleep },
  );
}

beforeEach(() => {
  cloud = createCloud();
  cloud.change({ databases: { '(default)': TODAY }, earlier: EARLIER });
  before = getWriters();
});

it('restores a backup with nothing else writing, and finishes a run that broke off', async () => {
  cloud.change({ failingOperation: 'import' });
  const { message } = await restoreWith({ backup: 'projects/p/locations/l/backups/b' }).catch(
    (error) => error,
  );
  expect(message).toContain('Do not deploy');
  expect(getWriters().ingress).not.toContain('all');

  cloud.change({ failingOperation: null });
  expect(await restoreWith({ export: /--export (\S+)/.exec(message)[1] })).toContain('The data is restored');
  const { databases, services } = cloud.getState();
  expect(databases['(default)']).toEqual(EARLIER);
  expect(getWriters()).toEqual(before);
  expect(Object.values(services).filter(({ isRestarted }) => isRestarted)).toHaveLength(9);
}, 300_000);

it.each([
  ['the export fails', TIME, { failingOperation: 'export' }, 'failed: It broke'],
  ['the export is empty', TIME, { earlier: {} }, 'holds no documents'],
  ['there is no such export', { export: 'gs://bucket/typo' }, {}, 'No finished export'],
  ['a given export is empty', { export: BY_HAND }, { exports: { [BY_HAND]: {} } }, 'holds no documents'],
  ['the region is wrong', { ...TIME, region: 'us-east1' }, {}, 'not deployed in us-east1'],
  ['no state is named', {}, {}, 'Give one of'],
  ['two states are named', { ...TIME, backup: 'b' }, {}, 'Give one of'],
])('leaves the portal and its data alone when %s', async (_, options, state, message) => {
  cloud.change(state);
  await expect(restoreWith(options)).rejects.toThrow(message);
  expect(cloud.getState().databases['(default)']).toEqual(TODAY);
  expect(getWriters()).toEqual(before);
});

it('only exports unless the operator agrees', async () => {
  await expect(restoreWith(TIME, false)).rejects.toThrow(/not changed.* --export gs:/);
  expect(Object.values(cloud.getState().exports)).toEqual([EARLIER]);
  expect(Object.values(cloud.getState().objects)).toEqual(['2\n']);
  expect(cloud.getState().databases['(default)']).toEqual(TODAY);
  expect(getWriters()).toEqual(before);
});

it('counts an export made by hand in another database before it asks', async () => {
  cloud.change({ exports: { [BY_HAND]: EARLIER } });
  await expect(restoreWith({ export: BY_HAND }, false)).rejects.toThrow('To go on');
  expect(Object.values(cloud.getState().databases)).toEqual([TODAY, EARLIER]);
});

it('says how to undo the delete beforehand, and stays closed if the import counts nothing', async () => {
  cloud.change({ exports: { [BY_HAND]: {} }, objects: { [`${BY_HAND}/portico-document-count`]: '2' } });
  let dataAtAdvice;
  const spy = vi.spyOn(console, 'error').mockImplementation((line) => {
    if (/undo.* --time [\d-]+T\d\d:\d\d:00Z$/.test(line))
      dataAtAdvice = cloud.getState().databases['(default)'];
  });
  onTestFinished(() => spy.mockRestore());
  await expect(restoreWith({ export: BY_HAND })).rejects.toThrow('counted no documents');
  expect(dataAtAdvice).toEqual(TODAY);
  expect(getWriters().ingress).not.toContain('all');
}, 300_000);
