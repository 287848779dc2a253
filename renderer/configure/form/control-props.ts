import type { ComponentType } from 'react';
import type { Shape } from '../../../main/model/views/shape.ts';

/** What ties an input to its label, its help and its errors. */
export interface Labelling {
  id?: string;
  'aria-label': string;
  'aria-describedby'?: string;
  'aria-invalid'?: boolean;
}

export interface ControlProps<Kind extends Shape['kind'] = Shape['kind']> {
  shape: Shape & { kind: Kind };
  value: unknown;
  /** The default that applies while the option has no value. */
  fallback?: unknown;
  labelling: Labelling;
  /** For a mapping: the names that its rows cannot have. */
  takenNames?: readonly string[];
  /** Called with undefined to take the option out of the file. */
  onChange: (value: unknown) => void;
}

/** The props of a control that holds other controls. `Control` is passed in, to avoid an import cycle. */
export interface NestingProps<Kind extends Shape['kind']> extends ControlProps<Kind> {
  Control: ComponentType<ControlProps>;
}
