import { defineCollection } from '../../platform/store/collection.ts';
import type { StoreReader } from '../../platform/store/reader.ts';
import type { Transaction } from '../../platform/store/transaction.ts';

const KEYS_PER_PAGE = 400;

/** A scope's claims on one key: a digest for each path that makes one, with '' for no path. */
export interface LedgerHolding {
  digests: [path: string, digest: string][];
  inferred?: boolean;
}

interface LedgerPage {
  scope: string;
  number: number;
  holdings: [key: string, holding: LedgerHolding][];
}

const ledgerPages = defineCollection<LedgerPage>()({
  name: 'claim_ledgers',
  fields: ({ scope }) => ({ scope }),
  queries: { ofScope: { equal: ['scope'] } },
});

/** What one scope claims, so that a sync can tell what changed without reading any entity. */
export class ClaimLedger {
  private readonly pages: Map<string, LedgerHolding>[] = [];
  private readonly pageByKey = new Map<string, number>();

  private constructor(private readonly scope: string) {}

  static async load(store: StoreReader, scope: string): Promise<ClaimLedger> {
    const ledger = new ClaimLedger(scope);
    for await (const { number, holdings } of store.queryAll(ledgerPages, 'ofScope', { equal: { scope } })) {
      ledger.pages[number] = new Map(holdings);
      for (const [key] of holdings) ledger.pageByKey.set(key, number);
    }
    return ledger;
  }

  keys(): string[] {
    return [...this.pageByKey.keys()];
  }

  get(key: string): LedgerHolding | undefined {
    return this.pages[this.pageByKey.get(key) ?? -1]?.get(key);
  }

  /** Sets or removes holdings. Repeating it, as a transaction that runs again does, gives the same writes. */
  record(tx: Transaction, changes: Iterable<[key: string, holding: LedgerHolding | undefined]>): void {
    const touched = new Set<number>();
    for (const [key, holding] of changes) {
      const number = this.pageByKey.get(key) ?? this.pageWithRoom();
      const page = (this.pages[number] ??= new Map());
      if (holding) page.set(key, holding);
      else page.delete(key);
      this.pageByKey.set(key, number);
      touched.add(number);
    }
    for (const number of touched) {
      const holdings = [...(this.pages[number] ?? [])];
      const id = `${this.scope}:${number}`;
      if (holdings.length > 0) tx.put(ledgerPages, id, { scope: this.scope, number, holdings });
      else tx.delete(ledgerPages, id);
    }
  }

  private pageWithRoom(): number {
    let number = 0;
    while ((this.pages[number]?.size ?? 0) >= KEYS_PER_PAGE) number++;
    return number;
  }
}
