import type { TSchema } from '@sinclair/typebox';
import { toPublicSchema } from '../common.ts';
import { Config } from '../config/index.ts';
import { MoldFile } from '../mold.ts';
import { ScorecardFile } from '../scorecard.ts';
import { BackstageFile } from './backstage.ts';
import { ForgePortalManifest } from './forgeportal.ts';
import { GantryFile } from './gantry.ts';
import { PorticoManifest } from './portico.ts';
import { ScalrManifest } from './scalr.ts';
import { ShoehornFile } from './shoehorn.ts';

const toServedSchema = (title: string, schema: TSchema): Record<string, unknown> => ({
  $schema: 'http://json-schema.org/draft-07/schema#',
  title,
  ...toPublicSchema(schema),
});

/** The schemas that editors may ask for, by name. */
export const SERVED_SCHEMAS = {
  portico: toServedSchema('Portico manifest', PorticoManifest),
  backstage: toServedSchema('Backstage entity', BackstageFile),
  shoehorn: toServedSchema('Shoehorn manifest', ShoehornFile),
  gantry: toServedSchema('Gantry entity', GantryFile),
  forgeportal: toServedSchema('ForgePortal entity', ForgePortalManifest),
  scalr: toServedSchema('SCALR app manifest', ScalrManifest),
  mold: toServedSchema('Mold', MoldFile),
  scorecard: toServedSchema('Scorecard', ScorecardFile),
  config: toServedSchema('Portico configuration', Config),
};
