package dev.quadlog.storage.term;

import static org.assertj.core.api.Assertions.assertThat;

import dev.quadlog.storage.Snapshot;
import dev.quadlog.storage.Store;
import dev.quadlog.storage.Transaction;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.apache.jena.datatypes.xsd.XSDDatatype;
import org.apache.jena.graph.Node;
import org.apache.jena.graph.NodeFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TermDictionaryTest {
  @TempDir Path directory;

  @Test
  void returnsEveryTermAsWritten() {
    List<Node> terms = new ArrayList<>();
    for (String text : List.of("7", "07", "+7", "-0", "0", "-7", "9".repeat(17), "9".repeat(30))) {
      terms.add(NodeFactory.createLiteralDT(text, XSDDatatype.XSDinteger));
      terms.add(NodeFactory.createLiteralDT(text, XSDDatatype.XSDint));
    }
    for (String text : List.of("", "true", "1", "\0", "😀", "é".repeat(300_000))) {
      terms.add(NodeFactory.createLiteralDT(text, XSDDatatype.XSDboolean));
      terms.add(NodeFactory.createLiteralString(text));
      terms.add(NodeFactory.createLiteralLang(text, "en-GB"));
      terms.add(NodeFactory.createLiteralDirLang(text, "en-GB", "rtl"));
      terms.add(NodeFactory.createURI(text));
    }
    Random random = new Random(1);
    for (int i = 0; i < 3000; i++) {
      terms.add(NodeFactory.createURI("http://e/" + "x".repeat(random.nextInt(400)) + i));
    }
    try (Store store = Store.openOrCreate(directory)) {
      List<Long> ids;
      try (Transaction transaction = store.write()) {
        ids = terms.stream().map(transaction.dictionary()::add).toList();
        assertThat(terms.stream().map(transaction.dictionary()::add)).isEqualTo(ids);
        transaction.commit();
      }
      assertThat(ids).doesNotHaveDuplicates();
      try (Snapshot snapshot = store.read()) {
        assertThat(ids.stream().map(snapshot.dictionary()::node)).isEqualTo(terms);
        assertThat(snapshot.dictionary().find(TermText.of(NodeFactory.createURI("http://no"))))
            .isEqualTo(TermIds.NONE);
      }
    }
  }
}
