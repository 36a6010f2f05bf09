package dev.quadlog.datalog.function;

import dev.quadlog.common.Cancellation;
import dev.quadlog.datalog.ast.Call;
import dev.quadlog.datalog.ast.Expression;
import dev.quadlog.datalog.ast.Variable;
import dev.quadlog.datalog.table.Terms;
import dev.quadlog.storage.regex.LiteralPart;
import dev.quadlog.storage.regex.Regex;
import dev.quadlog.storage.term.InlineMoments;
import dev.quadlog.storage.term.Segment;
import dev.quadlog.storage.term.TermKind;
import dev.quadlog.storage.term.XsdType;
import dev.quadlog.storage.value.Moment;
import dev.quadlog.storage.value.Opaque;
import dev.quadlog.storage.value.StringValue;
import dev.quadlog.storage.value.Value;
import dev.quadlog.storage.value.ValueOrder;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.function.LongToIntFunction;
import java.util.regex.PatternSyntaxException;

/**
 * One call that reads a variable and otherwise only constants. It finds the range of ids around a
 * given one for which the call has the same result.
 */
final class Probe {
  private static final BigDecimal GREATEST_ZONE_SECONDS = BigDecimal.valueOf(14 * 3600);

  /**
   * What a call does with its variable.
   *
   * @param operand the function that the variable goes through first, if any
   */
  record Use(Inspects call, Inspects operand, List<Expression> constants) {
    static Optional<Use> of(Call call) {
      Inspects inspects = Functions.of(call).inspects();
      List<Expression> constants = new ArrayList<>(call.arguments());
      List<Expression> open = constants.stream().filter(ExpressionCompiler::hasVariable).toList();
      // A comparison may have its variable on either side.
      if (open.size() != 1
          || !(open.get(0).equals(call.argument(0))
              || (inspects == Inspects.ORDER && constants.size() == 2))) {
        return Optional.empty();
      }
      constants.remove(open.get(0));
      Inspects operand = Inspects.ANYTHING;
      if (open.get(0) instanceof Call inner) {
        operand = Functions.of(inner).inspects();
        boolean known =
            operand == Inspects.LEXICAL_FORM
                || (operand == Inspects.YEAR && inspects == Inspects.ORDER);
        if (!known || !(inner.argument(0) instanceof Variable)) {
          return Optional.empty();
        }
      }
      return switch (inspects) {
        case KIND, QUALIFIER ->
            Optional.of(new Use(inspects, operand, constants))
                .filter(unused -> open.get(0) instanceof Variable);
        case ORDER, PREFIX, PATTERN -> Optional.of(new Use(inspects, operand, constants));
        default -> Optional.empty();
      };
    }
  }

  private final Use use;
  private final Terms terms;

  /** The constants that have a value. */
  private final List<Value> values = new ArrayList<>();

  /** For a prefix or a pattern, what a text must start with. It may be empty. */
  private String prefix = "";

  /** Whether the call has the same result for all texts with that prefix. */
  private boolean prefixSuffices;

  Probe(Use use, ExpressionCompiler compiler) {
    this.use = use;
    terms = compiler.terms();
    use.constants().stream()
        .mapToLong(compiler::constant)
        .filter(Terms::isTerm)
        .forEach(id -> values.add(terms.value(id)));
    if (values.size() < use.constants().size()
        || !values.stream().allMatch(StringValue.class::isInstance)) {
      return;
    } else if (use.call() == Inspects.PREFIX) {
      prefix = values.get(0).canonical();
      prefixSuffices = true;
    } else if (use.call() == Inspects.PATTERN) {
      readPattern(compiler.cancellation());
    }
  }

  private void readPattern(Cancellation cancellation) {
    try {
      String flags = values.size() > 1 ? values.get(1).canonical() : "";
      LiteralPart part =
          Regex.compile(values.get(0).canonical(), flags, cancellation).literalPart();
      prefix = part.atStart() ? part.text() : "";
      prefixSuffices = part.atStart() && part.complete() && !part.atEnd();
    } catch (PatternSyntaxException e) {
      // The call is an error for every term.
      prefixSuffices = true;
    }
  }

  /**
   * A range around an id, with the verdict ALL if the call has one result there, and otherwise
   * SOME.
   */
  RangeFilter.Range around(long id) {
    TermKind kind = TermKind.of(id);
    if (use.call() == Inspects.KIND && kind != TermKind.RESERVED) {
      return range(kind.id(0), kind.lastId(), true);
    }
    Segment segment = terms.segment(id);
    if (kind == TermKind.RESERVED || isBlindTo(kind, id)) {
      return range(segment.first(), segment.last(), kind != TermKind.RESERVED);
    }
    boolean needsText = use.operand() == Inspects.LEXICAL_FORM || use.call() != Inspects.ORDER;
    if (!segment.sorted()
        || use.call() == Inspects.QUALIFIER
        || (needsText && !kind.isSortable())) {
      return range(segment.first(), segment.last(), false);
    } else if (use.call() != Inspects.ORDER) {
      return piece(segment, id, this::placeByPrefix, place -> place != 0 || prefixSuffices);
    }
    RangeFilter.Range range = range(segment.first(), segment.last(), true);
    for (Value constant : values) {
      range =
          range.and(
              use.operand() == Inspects.YEAR
                  ? pieceByYear(segment, id, constant)
                  : piece(segment, id, other -> place(operand(other), constant), place -> true));
    }
    return range;
  }

  /** Whether the call cannot tell the terms of an id's segment apart. */
  private boolean isBlindTo(TermKind kind, long id) {
    if (use.call() == Inspects.QUALIFIER) {
      boolean qualified = kind == TermKind.LANGUAGE_STRING || kind == TermKind.TYPED;
      return qualified ? terms.isSorted(id) : kind != TermKind.INTEGER_SUBTYPE;
    } else if (use.operand() == Inspects.LEXICAL_FORM) {
      return kind.isBlank() || kind == TermKind.TRIPLE;
    }
    boolean string = kind == TermKind.STRING || kind == TermKind.LANGUAGE_STRING;
    if (kind == TermKind.TYPED || use.call() != Inspects.ORDER) {
      return kind != TermKind.TYPED && !string;
    } else if (use.operand() == Inspects.YEAR) {
      return !InlineMoments.isMoment(id);
    }
    // A term of such a kind compares in one way with every constant of another.
    return string
        ? values.stream().noneMatch(StringValue.class::isInstance)
        : !kind.isInline() && values.stream().allMatch(value -> value.toNode().isLiteral());
  }

  private Value operand(long id) {
    return use.operand() == Inspects.LEXICAL_FORM
        ? StringValue.of(terms.text(id).lexicalForm())
        : terms.value(id);
  }

  /** It never falls along a sorted segment, and is 0 for all terms that equal the constant. */
  private static int place(Value value, Value constant) {
    if (value instanceof Opaque iri && constant instanceof Opaque other && other.term().isURI()) {
      return Integer.signum(StringValue.compareCodePoints(iri.canonical(), other.canonical()));
    }
    return ValueOrder.compare(value, constant);
  }

  private int placeByPrefix(long id) {
    String text = terms.text(id).lexicalForm();
    return text.startsWith(prefix)
        ? 0
        : Integer.signum(StringValue.compareCodePoints(text, prefix));
  }

  /** Near the turn of a year, the zone decides. There the earliest and the latest zone disagree. */
  private RangeFilter.Range pieceByYear(Segment segment, long id, Value constant) {
    LongToIntFunction ahead = other -> placeByYear(other, GREATEST_ZONE_SECONDS, constant);
    LongToIntFunction behind =
        other -> placeByYear(other, GREATEST_ZONE_SECONDS.negate(), constant);
    return piece(
        segment,
        id,
        other -> ahead.applyAsInt(other) + behind.applyAsInt(other),
        place -> ahead.applyAsInt(id) == behind.applyAsInt(id));
  }

  private int placeByYear(long id, BigDecimal zone, Value constant) {
    Moment shifted =
        new Moment(XsdType.DATE_TIME, terms.value(id).as(Moment.class).instant().add(zone), null);
    return ValueOrder.compare(shifted.get(Moment.Field.YEAR), constant);
  }

  /** The ids of a segment that have the same place as one of them. */
  private static RangeFilter.Range piece(
      Segment segment, long id, LongToIntFunction place, IntPredicate uniform) {
    int own = place.applyAsInt(id);
    return range(
        segment.lastThat(other -> place.applyAsInt(other) < own) + 1,
        segment.lastThat(other -> place.applyAsInt(other) <= own),
        uniform.test(own));
  }

  private static RangeFilter.Range range(long first, long last, boolean uniform) {
    return new RangeFilter.Range(
        first, last, uniform ? RangeFilter.Verdict.ALL : RangeFilter.Verdict.SOME);
  }
}
