package dev.quadlog.datalog.plan;

/**
 * A pipeline from the rows that a rule is given to facts of its head, each at least once.
 *
 * @param rows how many rows it was planned for
 * @param workPerRow how many rows its stages are expected to give for each of those
 * @param hasAlternatives whether the body could be read in another order
 */
public record RulePlan(
    DeltaRule rule, Pipeline pipeline, double rows, double workPerRow, boolean hasAlternatives) {}
