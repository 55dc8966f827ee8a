/** Why a value is refused. */
export class Refusal {
  /** @internal Takes a phrase under `validation.`, and its parameters. */
  constructor(
    /** @internal */ readonly phrase: string,
    /** @internal */ readonly parameters: Record<string, unknown> = {},
  ) {}

  /**
   * Refuses in your own words.
   *
   * @param message A phrase key or text, in which `{{field}}` stands for the field's label.
   */
  static because(message: string): Refusal {
    return new Refusal('custom', { message })
  }
}
