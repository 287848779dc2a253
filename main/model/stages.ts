/** The stages by which a worker comes online, in order. */
export const STAGES = ['reach', 'fingerprint', 'signIn', 'agent'] as const;
export type Stage = (typeof STAGES)[number];
