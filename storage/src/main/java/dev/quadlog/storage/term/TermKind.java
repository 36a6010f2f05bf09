package dev.quadlog.storage.term;

/** What the top bits of an id say about its term. The codes are part of the stored format. */
public enum TermKind {
  /** {@link TermIds#UNBOUND} and {@link TermIds#DEFAULT_GRAPH}, which are no terms. */
  RESERVED(0),
  /** A blank node, which has a number and no text. */
  BLANK(1),
  /** A value invented by a rule. It shows as a blank node; its text says what it was made from. */
  LABELLED_NULL(2),
  IRI(3),
  /** An {@code xsd:string}. */
  STRING(4),
  LANGUAGE_STRING(5),
  /** Any literal that is of no other kind. */
  TYPED(6),
  /** An {@code xsd:integer} in canonical spelling, held in the id. */
  INTEGER(7),
  /** {@code true} or {@code false}, so spelled, held in the id. */
  BOOLEAN(8),
  /** A triple term. */
  TRIPLE(9);

  private static final int SHIFT = 59;
  private static final long PAYLOAD = (1L << SHIFT) - 1;

  /** The constants are declared in the order of their codes. */
  private static final TermKind[] BY_CODE = values();

  private final int code;

  TermKind(int code) {
    this.code = code;
  }

  public static TermKind of(long id) {
    return BY_CODE[(int) (id >>> SHIFT)];
  }

  public static long payload(long id) {
    return id & PAYLOAD;
  }

  public long id(long payload) {
    return ((long) code << SHIFT) | payload;
  }

  public long lastId() {
    return id(PAYLOAD);
  }

  public int code() {
    return code;
  }

  /** Whether the dictionary is needed to show such a term. */
  public boolean hasText() {
    return (code >= IRI.code && code <= TYPED.code) || this == TRIPLE;
  }

  public boolean isBlank() {
    return this == BLANK || this == LABELLED_NULL;
  }

  public boolean isLiteral() {
    return code >= STRING.code && code <= BOOLEAN.code;
  }
}
