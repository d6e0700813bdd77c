import { catalogLimits } from '../platform/limits/catalog.ts';
import { formatLimits } from '../platform/limits/formats.ts';
import { hasScheme, resolveInRepository } from './paths.ts';
import { decodeText } from './text.ts';
import { parseDocuments } from './yaml.ts';

export interface ManifestReadOptions {
  /** The file's path from the root of its repository. */
  path?: string;
  /** A document with an error gives no entity. Otherwise it loses only its bad fields. */
  strict?: boolean;
  /** Somebody handed the file in as a manifest, so less is enough to take it for one. The default without a path. */
  expected?: boolean;
  /** The file only adds to an entity that exists, so it need not name an owner or a type. */
  partial?: boolean;
  /** Reads another file of the same repository. Calls are made concurrently. */
  readFile?: (repoPath: string) => Promise<Uint8Array | undefined>;
  /** Lets addresses that point back into the repository be read as paths. */
  repositoryUrl?: string;
}

/** `problem` completes a sentence that starts with the file's name. */
interface IncludeProblem {
  problem: string;
}

const OVER_BUDGET = {
  problem: `is past the ${formatLimits.includedBytes} bytes that one manifest may bring in`,
};

/** The other files that one manifest file brings in: each read once, and only so much in all. */
export class IncludedFiles {
  private readonly files = new Map<string, Promise<Uint8Array | undefined>>();
  private count = 0;
  private bytes = 0;

  constructor(private readonly options: ManifestReadOptions) {}

  async read(target: string): Promise<{ text: string } | IncludeProblem> {
    const path = resolveInRepository(target, this.options);
    if (path === undefined) {
      const where = hasScheme(target) ? 'is an address outside' : 'leads out of';
      return { problem: `${where} the repository, and only files of the same repository are read` };
    }
    const { readFile } = this.options;
    if (!readFile) return { problem: 'cannot be read without its repository' };
    if (++this.count > formatLimits.placeholdersPerFile) {
      return {
        problem: `is past the ${formatLimits.placeholdersPerFile} files that one manifest may bring in`,
      };
    }
    const file = this.files.get(path) ?? readFile(path);
    this.files.set(path, file);
    const bytes = await file;
    if (!bytes) return { problem: 'was not found in the repository' };
    if (bytes.length > catalogLimits.largeValueBytes) {
      return { problem: `is larger than ${catalogLimits.largeValueBytes} bytes` };
    }
    return this.spend(bytes.length) ? { text: decodeText(bytes) } : OVER_BUDGET;
  }

  /** The value in a YAML or JSON file. It counts at the size that its aliases expand to. */
  async readData(target: string): Promise<{ value: unknown } | IncludeProblem> {
    const file = await this.read(target);
    if ('problem' in file) return file;
    if (!this.spend(0)) return OVER_BUDGET;
    const [document, ...others] = parseDocuments(file.text);
    if (!document || others.length) return { problem: 'must hold exactly one document' };
    const [fault] = document.diagnostics;
    if (fault) return { problem: `cannot be parsed at line ${fault.line}: ${fault.message}` };
    return this.spend(JSON.stringify(document.value).length) ? { value: document.value } : OVER_BUDGET;
  }

  private spend(bytes: number): boolean {
    return (this.bytes += bytes) <= formatLimits.includedBytes;
  }
}
