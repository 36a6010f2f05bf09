package dev.quadlog.sparql.translate;

import dev.quadlog.datalog.ast.Program;
import java.util.List;

/**
 * A program, and what its user should know.
 *
 * @param warnings each a sentence without its full stop
 */
public record Translation(Program program, List<String> warnings) {}
