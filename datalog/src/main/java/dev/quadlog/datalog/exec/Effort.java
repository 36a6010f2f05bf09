package dev.quadlog.datalog.exec;

/** The rows that an operator gave, and its time with that of its children. */
public record Effort(long rows, long nanos) {}
