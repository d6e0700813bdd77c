import { fetchResponse } from '../app/api.ts';
import type { ApiParameters, ApiPath } from '../app/api-types.ts';

function saveFile(name: string, content: Blob): void {
  const link = Object.assign(document.createElement('a'), {
    href: URL.createObjectURL(content),
    download: name,
  });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Saves an API response as a file. A plain link would not send the organization header, or show an error. */
export async function download<Path extends string>(
  name: string,
  path: ApiPath<'GET', Path>,
  query?: ApiParameters<Path>,
): Promise<void> {
  saveFile(name, await (await fetchResponse('GET', path, { query })).blob());
}
