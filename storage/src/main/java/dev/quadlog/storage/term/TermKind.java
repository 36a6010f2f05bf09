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
  TRIPLE(9),
  /** An {@code xsd:decimal} that is held in the id. {@link InlineNumbers} has the layout. */
  DECIMAL(10),
  /** An {@code xsd:double} that is held in the id. */
  DOUBLE(11),
  /** An {@code xsd:float} that is held in the id. */
  FLOAT(12),
  /** An {@code xsd:int} or another subtype of {@code xsd:integer} that is held in the id. */
  INTEGER_SUBTYPE(13),
  /** An {@code xsd:dateTime} that is held in the id. {@link InlineMoments} has the layout. */
  DATE_TIME(14),
  /** A date, a year, a month of a year or a time of day that is held in the id. */
  DATE_OR_TIME(15);

  /** The number of bits below the kind. */
  public static final int SHIFT = 59;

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

  /** Whether a number is an id of this kind. The number may be negative. */
  public boolean has(long id) {
    return id >>> SHIFT == code;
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
    return isSortable() || this == TRIPLE;
  }

  /** Whether the texts of such terms name no ids, so that the dictionary can keep them sorted. */
  public boolean isSortable() {
    return code >= IRI.code && code <= TYPED.code;
  }

  /** Whether the id holds the literal itself. */
  public boolean isInline() {
    return code >= INTEGER.code && this != TRIPLE;
  }

  public boolean isBlank() {
    return this == BLANK || this == LABELLED_NULL;
  }

  public boolean isLiteral() {
    return code >= STRING.code && this != TRIPLE;
  }

  /** Whether every such term is a number. */
  public boolean isNumber() {
    return this == INTEGER || (code >= DECIMAL.code && code <= INTEGER_SUBTYPE.code);
  }
}
