export const EXIT = { error: 1, notAuthenticated: 2, notFound: 3, invalidInput: 4 } as const;

/** Ends the command with its message, if it has one, and no stack. */
export class CommandError extends Error {
  constructor(
    message: string,
    readonly exitCode: (typeof EXIT)[keyof typeof EXIT] = EXIT.error,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}
