import { UniqueConstraintViolationException } from '@mikro-orm/core'

export const breaksUniqueIndex = (error: unknown): boolean =>
  error instanceof UniqueConstraintViolationException

/** The ORM has a class for this too, and does not use it for every database. */
export const breaksForeignKey = (error: unknown): boolean => /foreign key/i.test(String(error))
