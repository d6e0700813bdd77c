import type { EntityDraft } from '../../../schemas/entity.ts';
import type { ManifestLocation } from '../../formats/read.ts';
import type { Context } from '../../platform/context.ts';
import { defineCollection } from '../../platform/store/collection.ts';

/** Raise it when the same file should now be read differently: every file is then read again. */
export const READER_VERSION = 1;

/** Even at three bytes each, so many characters fit in a document. */
const PAGE_LENGTH = 300_000;

/** What the crawler remembers of one file that it has opened. */
export interface FileMemory {
  /** Empty when the file must be read again, whatever it holds. */
  sha: string;
  /** False for a file that turned out to be something else. */
  is_manifest: boolean;
  /** The other files that its result depends on, with their SHAs; empty for one that was not there. */
  pulls: [path: string, sha: string][];
  locations: ManifestLocation[];
  /** Those of its locations that matched no file. */
  unmatched: string[];
  /** The outlines of the entities that the catalog has from it. */
  entities: EntityDraft[];
}

export interface ManifestMemory {
  /** Digests of what all files' results depend on, and of what only manifests' do, such as the repository's name. */
  basis: { all: string; manifests: string };
  /** The last recrawl for which the SHAs were forgotten. */
  recrawl?: string;
  code_owners?: { path: string; sha: string; text: string };
  files: [path: string, memory: FileMemory][];
}

/** The JSON of one repository's memory, cut into pieces: a monorepo's does not fit in one document. */
const pages = defineCollection<{ repository: number; number: number; text: string }>()({
  name: 'manifest_memory',
  fields: ({ repository }) => ({ repository }),
  queries: { ofRepository: { equal: ['repository'] } },
});

export class ManifestMemoryStore {
  private constructor(
    private readonly ctx: Context,
    private readonly repository: number,
    private stored: string[],
  ) {}

  static async open(ctx: Context, repository: number): Promise<ManifestMemoryStore> {
    const found = await ctx.store.list(pages, 'ofRepository', { equal: { repository } });
    const texts = found.sort((a, b) => a.number - b.number).map(({ text }) => text);
    return new ManifestMemoryStore(ctx, repository, texts);
  }

  read(): ManifestMemory | undefined {
    return this.stored.length > 0 ? (JSON.parse(this.stored.join('')) as ManifestMemory) : undefined;
  }

  async write(memory: ManifestMemory | null): Promise<void> {
    const { repository, stored } = this;
    const json = memory ? JSON.stringify(memory) : '';
    if (json === stored.join('')) return;
    const texts = Array.from({ length: Math.ceil(json.length / PAGE_LENGTH) }, (_, number) =>
      json.slice(number * PAGE_LENGTH, (number + 1) * PAGE_LENGTH),
    );
    await this.ctx.store.transaction((tx) => {
      for (let number = 0; number < Math.max(texts.length, stored.length); number++) {
        const [id, text] = [`${repository}:${number}`, texts[number]];
        if (text === undefined) tx.delete(pages, id);
        else if (text !== stored[number]) tx.put(pages, id, { repository, number, text });
      }
    });
    this.stored = texts;
  }
}
