// Never run or bundled: `npm run typecheck` fails if the client lets one of these mistakes through.

import { api } from './api.ts';

export async function checkApiTypes(id: string): Promise<void> {
  const { data } = await api.get(`docs/${id}`);
  // @ts-expect-error The answer has no such field.
  void data.titel;
  // @ts-expect-error A misspelt word is not taken for the `:id` of `docs/:id`.
  await api.get('docs/tre');
  // @ts-expect-error A parameter is one part of the path.
  await api.get(`docs/${id}/version`);
  // @ts-expect-error The path has no such method.
  await api.delete('docs');
  // @ts-expect-error The query has no such parameter.
  await api.get('catalog/entities', { knd: 'service' });
  // @ts-expect-error The parameter has no such value.
  await api.get('catalog/entities', { kind: 'servise' });
  // @ts-expect-error The body is missing.
  await api.post('docs/preview');
  // @ts-expect-error The body has no such field.
  await api.post('docs/preview', { content: '', title: '' });
}
