import { SECOND } from '../limits/units.ts';

/** Spelled out, so that telling one failure from another loads no client. */
const STATUS = {
  INVALID_ARGUMENT: 3,
  NOT_FOUND: 5,
  ALREADY_EXISTS: 6,
  PERMISSION_DENIED: 7,
  FAILED_PRECONDITION: 9,
  ABORTED: 10,
};

export const hasStatus = (error: unknown, status: keyof typeof STATUS): boolean =>
  error instanceof Error && 'code' in error && error.code === STATUS[status];

/** The clients would keep trying for up to ten minutes, and Hosting ends a request after one. */
export const QUICK_CALL = { timeout: 10 * SECOND };

export interface GoogleEndpoint {
  projectId: string;
  /** `host:port` of a local server that stands in for a service with no emulator variable of its own. */
  emulatorHost?: string;
}

export async function buildClientOptions({ projectId, emulatorHost }: GoogleEndpoint) {
  if (!emulatorHost) return { projectId };
  const { default: grpc } = await import('@grpc/grpc-js');
  const { hostname, port } = new URL(`http://${emulatorHost}`);
  return {
    projectId,
    apiEndpoint: hostname,
    port: Number(port),
    sslCreds: grpc.credentials.createInsecure(),
  };
}
