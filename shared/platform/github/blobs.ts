import { createHash } from 'node:crypto';
import pMap from 'p-map';
import { toBatches } from '../../core/batches.ts';
import { hasReason } from '../errors.ts';
import { crawlLimits } from '../limits/crawl.ts';
import type { GitHub } from './client.ts';
import type { TreeFile } from './tree.ts';

/** GraphQL cuts a file's text here. */
const TEXT_BYTES = 512_000;
const BINARY_NAME = /\.(png|jpe?g|gif|webp|avif|ico|bmp|pdf)$/i;
const CONCURRENT_REQUESTS = 4;
const SMALLEST_HALVED_BATCH = 20;

const hashBlob = (bytes: Uint8Array): string =>
  createHash('sha1').update(`blob ${bytes.length}\0`).update(bytes).digest('hex');

interface PendingRead {
  file: TreeFile;
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
}

/** Downloads one repository's files: each once, and those asked for together in few requests. */
export class BlobReader {
  private readonly known = new Map<string, Promise<Uint8Array>>();
  private waiting: PendingRead[] = [];

  constructor(
    private readonly github: GitHub,
    private readonly repository: { owner: string; name: string },
  ) {}

  read(file: TreeFile): Promise<Uint8Array> {
    let bytes = file.size === 0 ? Promise.resolve(new Uint8Array()) : this.known.get(file.sha);
    if (!bytes) {
      bytes = new Promise((resolve, reject) => {
        if (this.waiting.push({ file, resolve, reject }) === 1) setImmediate(() => void this.fetchWaiting());
      });
      this.known.set(file.sha, bytes);
    }
    return bytes;
  }

  private async fetchWaiting(): Promise<void> {
    const wanted = this.waiting;
    this.waiting = [];
    const isText = ({ file }: PendingRead) => file.size < TEXT_BYTES && !BINARY_NAME.test(file.path);
    const queries = toBatches(wanted.filter(isText), {
      count: crawlLimits.filesPerQuery,
      bytes: crawlLimits.bytesPerQuery,
      getSize: ({ file }) => file.size,
    });
    const options = { concurrency: CONCURRENT_REQUESTS };
    try {
      const notText = (await pMap(queries, (batch) => this.fetchTexts(batch), options)).flat();
      await pMap(
        [...notText, ...wanted.filter((each) => !isText(each))],
        (each) => this.fetchBytes(each),
        options,
      );
    } catch (error) {
      for (const each of wanted) each.reject(error);
    }
  }

  /** Returns those whose text is not the file: GitHub re-encodes what is not UTF-8, which the SHA shows. */
  private async fetchTexts(batch: PendingRead[]): Promise<PendingRead[]> {
    const fields = batch.map(
      ({ file }, at) => `f${at}: object(oid: ${JSON.stringify(file.sha)}) { ...Text }`,
    );
    const query = `query Files($owner: String!, $name: String!) {
      repository(owner: $owner, name: $name) { ${fields.join(' ')} }
    } fragment Text on Blob { text }`;
    try {
      const { owner, name } = this.repository;
      const { repository } = await this.github.graphql<{
        repository: Record<string, { text: string | null } | null>;
      }>(query, { owner, name });
      return batch.filter((each, at) => {
        const bytes = Buffer.from(repository[`f${at}`]?.text ?? '');
        const isExact = hashBlob(bytes) === each.file.sha;
        if (isExact) each.resolve(bytes);
        return !isExact;
      });
    } catch (error) {
      if (!hasReason(error, 'transient') || batch.length < SMALLEST_HALVED_BATCH) throw error;
      const half = Math.ceil(batch.length / 2);
      return [
        ...(await this.fetchTexts(batch.slice(0, half))),
        ...(await this.fetchTexts(batch.slice(half))),
      ];
    }
  }

  private async fetchBytes(wanted: PendingRead): Promise<void> {
    const { owner, name: repo } = this.repository;
    const { data } = await this.github.octokit.rest.git.getBlob({ owner, repo, file_sha: wanted.file.sha });
    wanted.resolve(Buffer.from(data.content, 'base64'));
  }
}
