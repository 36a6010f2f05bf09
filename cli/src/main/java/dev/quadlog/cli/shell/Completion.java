package dev.quadlog.cli.shell;

import static java.util.Objects.requireNonNull;

import dev.quadlog.cli.format.TermSyntax;
import dev.quadlog.common.Cancellation;
import dev.quadlog.common.QuadlogException;
import dev.quadlog.common.SourceText;
import dev.quadlog.datalog.Settings;
import dev.quadlog.sparql.PreparedQuery;
import dev.quadlog.sparql.RuleSets;
import java.io.File;
import java.nio.file.InvalidPathException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.apache.jena.riot.system.PrefixMap;
import org.apache.jena.riot.system.PrefixMapFactory;
import org.jline.reader.Candidate;
import org.jline.reader.Completer;
import org.jline.reader.LineReader;
import org.jline.reader.ParsedLine;

/** What Tab offers: commands, files, keywords, prefixes, and the store's own vocabulary. */
final class Completion implements Completer {
  static final List<String> KEYWORDS =
      List.of(
          ("SELECT DISTINCT REDUCED CONSTRUCT DESCRIBE ASK WHERE FROM NAMED PREFIX BASE OPTIONAL"
               + " UNION MINUS GRAPH FILTER NOT EXISTS BIND AS VALUES UNDEF GROUP HAVING ORDER BY"
               + " ASC DESC LIMIT OFFSET INSERT DELETE DATA WITH USING LOAD INTO CLEAR DROP CREATE"
               + " ADD MOVE COPY TO DEFAULT ALL SILENT IN COUNT SUM AVG MIN MAX SAMPLE GROUP_CONCAT"
               + " BOUND STR LANG DATATYPE REGEX CONTAINS STRSTARTS COALESCE IF")
              .split(" ", -1));

  private static final Pattern FILE_COMMAND =
      Pattern.compile("\\s*\\.(load|output|backup|rules\\s+add)\\s");
  private static final Duration PATIENCE = Duration.ofSeconds(2);
  private static final String VOCABULARY =
      "SELECT DISTINCT ?x { { ?s ?x ?o } UNION { ?s a ?x } UNION { GRAPH ?g { ?s ?x ?o } } UNION {"
          + " GRAPH ?g { ?s a ?x } } FILTER(isIRI(?x)) } LIMIT 20000";

  private final Session session;
  private final Interpreter interpreter;

  Completion(Session session, Interpreter interpreter) {
    this.session = session;
    this.interpreter = interpreter;
  }

  static boolean wantsFile(String line) {
    return FILE_COMMAND.matcher(line).lookingAt();
  }

  @Override
  public void complete(LineReader reader, ParsedLine line, List<Candidate> candidates) {
    String word = line.word();
    Consumer<String> whole = text -> offer(text, true, candidates);
    try {
      if (wantsFile(line.line())) {
        files(word, candidates);
        RuleSets.BUILT_IN.stream().filter(unused -> line.line().contains(".rules")).forEach(whole);
      } else if (word.startsWith(".")) {
        interpreter.commandNames().forEach(whole);
      } else if (word.contains(":") || word.startsWith("<")) {
        vocabulary(word.startsWith("<"), text -> offer(text, false, candidates));
      } else {
        KEYWORDS.forEach(whole);
        session.prefixes().keySet().forEach(prefix -> offer(prefix + ":", false, candidates));
        interpreter.predicates().forEach(predicate -> offer(predicate + "(", false, candidates));
      }
    } catch (QuadlogException | InvalidPathException slowOrFailed) {
      // What has been found so far is offered.
    }
  }

  private static void offer(String text, boolean complete, List<Candidate> candidates) {
    if (text.chars().noneMatch(Character::isISOControl)) {
      candidates.add(new Candidate(text, text, null, null, null, null, complete));
    }
  }

  private static void files(String word, List<Candidate> candidates) {
    String folder = word.substring(0, word.lastIndexOf('/') + 1);
    File[] files =
        new File(
                folder.isEmpty()
                    ? "."
                    : folder.startsWith("~/") ? Prompt.home() + folder.substring(1) : folder)
            .listFiles();
    for (File file : files == null ? new File[0] : files) {
      offer(
          folder + file.getName() + (file.isDirectory() ? "/" : ""),
          !file.isDirectory(),
          candidates);
    }
  }

  private void vocabulary(boolean full, Consumer<String> offer) {
    PrefixMap prefixes = PrefixMapFactory.create(full ? Map.of() : session.prefixes());
    Cancellation cancellation = new Cancellation();
    cancellation.cancelAfter(PATIENCE);
    session
        .database()
        .query(
            PreparedQuery.of(SourceText.of("query", VOCABULARY)),
            Settings.of(cancellation),
            rows -> {
              while (rows.next()) {
                offer.accept(TermSyntax.brief(requireNonNull(rows.get(0)), prefixes));
              }
            });
  }
}
