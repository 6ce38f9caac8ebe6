import { slot } from '@globalts/core';

export function lineSearchSlot(fallback: string) {
  return slot('LineSearch', fallback).meta({
    description: 'Follows each direction.',
    aliases: ['lineSearchFunction'],
  });
}
