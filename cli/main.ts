#!/usr/bin/env node
import { executeProgram } from './execute.ts';
import { createProgram } from './program.ts';

await executeProgram(createProgram());
