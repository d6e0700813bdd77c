import { CommitTooLargeError } from './driver.ts';

/** Commits `items` together, or else in halves. For changes that cannot know the size of what they delete. */
export async function commitOrSplit<Item, Result>(
  items: Item[],
  commit: (items: Item[]) => Promise<Result>,
): Promise<Result[]> {
  try {
    return [await commit(items)];
  } catch (error) {
    if (!(error instanceof CommitTooLargeError) || items.length < 2) throw error;
    const middle = items.length >> 1;
    const first = await commitOrSplit(items.slice(0, middle), commit);
    return [...first, ...(await commitOrSplit(items.slice(middle), commit))];
  }
}
