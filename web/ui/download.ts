import type { ApiParameters, ApiPath } from '../app/api-types.ts';
import { request } from '../app/api.ts';

function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Saves an answer of the API. A plain link would not name the chosen organization, or show an error. */
export async function download<Path extends string>(
  name: string,
  path: ApiPath<'GET', Path>,
  query?: ApiParameters<Path>,
): Promise<void> {
  saveFile(name, await (await request('GET', path, { query })).blob());
}
