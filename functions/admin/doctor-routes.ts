import { Data } from '../../schemas/common.ts';
import { DoctorReport } from '../../schemas/doctor.ts';
import { readReport, runDoctor } from '../../shared/doctor/doctor.ts';
import { route, type Route } from '../../shared/platform/http/route.ts';

export const createDoctorRoutes = (loadAllRoutes: () => Promise<Route[]>) => [
  route({
    method: 'POST',
    path: '/admin/doctor',
    summary: 'Check the store, the queues, the secrets, the identity provider and GitHub',
    access: 'admin:write',
    rate: 'costly',
    status: 202,
    response: Data(DoctorReport),
    async handle({ ctx }) {
      // Loading the routes also declares the other functions' queries, so that their indexes are checked too.
      return { data: await runDoctor(ctx, await loadAllRoutes()) };
    },
  }),
  route({
    method: 'GET',
    path: '/admin/doctor/:id',
    summary: 'Read a report of the last day, until it is no longer pending',
    access: 'admin:read',
    response: Data(DoctorReport),
    handle: async ({ ctx, params }) => ({ data: await readReport(ctx, params.id) }),
  }),
];
