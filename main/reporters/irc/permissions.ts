import { UserError } from '../../errors/user-error.ts';
import type { Conversation } from './conversation.ts';
import { fitsMask } from './names.ts';

export function requireOperator({ options: { operators }, source }: Conversation): void {
  if (operators && !operators.some((mask) => fitsMask(source, mask)))
    throw new UserError('invalid', `That is for my operators, and ${source} is not among them.`);
}

export function requireForce(conversation: Conversation): void {
  if (!conversation.options.allowForce)
    throw new UserError('invalid', 'I may not force or stop builds. That takes "allowForce" in farm.yaml.');
  requireOperator(conversation);
}
