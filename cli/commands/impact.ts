import { createEntityCommand } from './describe.ts';

export const createImpactCommand = () =>
  createEntityCommand('impact', async () => (await import('../catalog/impact.ts')).printImpact).description(
    'list everything that depends on an entity, and the teams to tell',
  );
