const DOCUMENTATION_URL = 'https://docs.github.com/rest';

/** An error that the stand-in answers with, in GitHub's format. */
export class HubError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: object[],
  ) {
    super(message);
  }
}

export function orThrow<T>(value: T | undefined | null, message = 'Not Found', status = 404): T {
  if (value == null) throw new HubError(status, message);
  return value;
}

export const validationFailed = (resource: string, detail: object): HubError =>
  new HubError(422, 'Validation Failed', [{ resource, code: 'custom', ...detail }]);

export function toErrorResponse(error: HubError, headers: Record<string, string> = {}): Response {
  const { message, errors, status } = error;
  return Response.json(
    { message, errors, documentation_url: DOCUMENTATION_URL, status: String(status) },
    { status, headers },
  );
}
