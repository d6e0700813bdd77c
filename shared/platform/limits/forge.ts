import { DAY, HOUR, KIB, MIB, MINUTE, SECOND } from './units.ts';

export const forgeLimits = {
  /** Of the file, and of the mold once its aliases are expanded. */
  moldBytes: 900 * KIB,
  moldsPerRepository: 500,
  steps: 200,
  inputFields: 200,
  /** What all the `$ref`s of a mold's inputs bring in, and how many may follow one another. */
  referencedBytes: 100 * KIB,
  referenceDepth: 10,
  /** All the inputs of one run, as JSON. */
  inputBytes: 256 * KIB,
  patternLength: 2000,
  /** A pattern's compiled size. Matching takes time in proportion to this and to the text. */
  patternInstructions: 3000,
  patternTextLength: 10_000,
  expressionLength: 2000,
  templateDepth: 40,
  /** What rendering one step may cost: a character made counts one, an operation twenty. */
  renderWork: 30_000_000,
  renderedLength: 5 * MIB,
  forEachItems: 100,
  skeletonFiles: 1000,
  skeletonBytes: 20 * MIB,
  /** Of binary or large files, by one step. GitHub allows 80 writes a minute in all. */
  uploadsPerMinute: 60,
  stepOutputBytes: 400 * KIB,
  /** Of a step's inputs and files, as a run shows them. The rest is written, but not shown. */
  shownBytes: 400 * KIB,
  stepAttempts: 10,
  retryDelayMs: HOUR,
  /** Below what is left of a worker's time when it begins its last step. */
  stepTimeoutMs: 2.5 * MINUTE,
  /** How long a run waits for GitHub to show a repository that the run made. */
  newRepositoryLagMs: 30 * SECOND,
  httpTimeoutMs: 30 * SECOND,
  httpResponseBytes: MIB,
  httpRedirects: 5,
  listedEntities: 500,
  approvalSteps: 10,
  approversPerStep: 50,
  autoApproveSeconds: { least: HOUR / SECOND, most: (90 * DAY) / SECOND },
  messageLength: 2000,
  /** How many of the things that it made a run lists. */
  listedResources: 500,
  runRetentionMs: 400 * DAY,
};
