/** Lower-case text has no capital, so no match can run from one value into the next. */
const SEPARATOR = 'X';

/** Each row's lower-case values in one string, which is searched many times faster than thousands of small ones. */
export class JoinedText {
  private readonly text: string;
  /** Where the values of each row end. */
  private readonly ends: Int32Array;

  constructor(rows: readonly string[][]) {
    const parts = rows.map((values) => values.map((value) => value + SEPARATOR).join(''));
    let length = 0;
    this.ends = Int32Array.from(parts, (part) => (length += part.length));
    this.text = parts.join('');
  }

  /** The positions of the rows with `term`, which is in lower case and not empty, inside one of their values. */
  find(term: string): number[] {
    const positions: number[] = [];
    let position = 0;
    for (let at = this.text.indexOf(term); at >= 0; at = this.text.indexOf(term, this.ends[position])) {
      while ((this.ends[position] ?? Infinity) <= at) position++;
      positions.push(position);
    }
    return positions;
  }
}
