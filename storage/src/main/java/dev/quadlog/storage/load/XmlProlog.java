package dev.quadlog.storage.load;

import dev.quadlog.common.SyntaxException;
import dev.quadlog.common.TextReader;
import java.io.IOException;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.apache.commons.io.input.CloseShieldReader;
import org.jspecify.annotations.Nullable;
import org.xml.sax.Attributes;
import org.xml.sax.InputSource;
import org.xml.sax.Locator;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.XMLReader;
import org.xml.sax.ext.DefaultHandler2;

/**
 * Checks what precedes the first element of an XML document. The parser reads no external entity,
 * and would take it for empty, so one is refused. So is an entity that expands to more than an
 * abbreviation needs.
 */
final class XmlProlog extends DefaultHandler2 {
  private static final int MAX_ENTITY = 16_384;
  private static final int MAX_BYTES = 1 << 24;
  private static final Pattern ENCODING =
      Pattern.compile(
          "<\\?xml\\s[^>]*encoding\\s*=\\s*[\"'](?![uU][tT][fF]|[uU][cC][sS])([A-Za-z][\\w.-]*)");
  private static final Pattern REFERENCE = Pattern.compile("&([^#;&\\s]+);");

  private final String name;
  private final Map<String, Long> sizes =
      new HashMap<>(Map.of("lt", 1L, "gt", 1L, "amp", 1L, "quot", 1L, "apos", 1L));
  private @Nullable Locator locator;

  private XmlProlog(String name) {
    this.name = name;
  }

  /** The text of a document whose prolog has passed. */
  static TextReader checkedText(Document document) throws IOException {
    document.content().mark(MAX_BYTES);
    new XmlProlog(document.name()).check(text(document));
    document.content().reset();
    return text(document);
  }

  private static TextReader text(Document document) {
    Matcher declared = ENCODING.matcher(document.head());
    if (!declared.lookingAt()) {
      return document.text();
    } else if (!Charset.isSupported(declared.group(1))) {
      throw new SyntaxException(
          document.name(),
          1,
          declared.start(1) + 1L,
          "the encoding " + declared.group(1) + " is unknown",
          null);
    }
    return document.text().declaring(Charset.forName(declared.group(1)));
  }

  private void check(Reader text) throws IOException {
    try {
      XMLReader reader = SAXParserFactory.newDefaultInstance().newSAXParser().getXMLReader();
      RdfXmlParser.liftLimits(reader);
      reader.setContentHandler(this);
      reader.setErrorHandler(this);
      reader.setEntityResolver(this);
      reader.setProperty("http://xml.org/sax/properties/lexical-handler", this);
      reader.setProperty("http://xml.org/sax/properties/declaration-handler", this);
      reader.parse(new InputSource(CloseShieldReader.wrap(text)));
    } catch (SAXParseException e) {
      throw fault(String.valueOf(e.getMessage()));
    } catch (End expected) {
      // The rest is for the RDF parser.
    } catch (SAXException | ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  @Override
  public void setDocumentLocator(Locator place) {
    locator = place;
  }

  @Override
  public void startDTD(String root, @Nullable String publicId, @Nullable String systemId) {
    if (systemId != null) {
      throw external(systemId);
    }
  }

  @Override
  public void externalEntityDecl(String entity, @Nullable String publicId, String systemId) {
    throw external(systemId);
  }

  @Override
  public InputSource resolveEntity(
      @Nullable String entity, @Nullable String publicId, @Nullable String base, String systemId) {
    throw external(systemId);
  }

  @Override
  public void internalEntityDecl(String entity, String value) {
    long size = value.length();
    for (Matcher reference = REFERENCE.matcher(value); reference.find(); ) {
      Long part = sizes.get(reference.group(1));
      if (part == null) {
        throw fault(
            "the entity " + entity + " uses " + reference.group() + " before that is declared");
      }
      size += part;
    }
    if (size > MAX_ENTITY) {
      throw fault("the entity " + entity + " expands to more than " + MAX_ENTITY + " characters");
    }
    sizes.put(entity, size);
  }

  @Override
  public void endDTD() throws End {
    throw new End();
  }

  @Override
  public void startElement(String uri, String local, String element, Attributes attributes)
      throws End {
    throw new End();
  }

  private SyntaxException external(String systemId) {
    return fault(
        "the document refers to the external entity "
            + systemId
            + ", and no other file is read; put its text in its place");
  }

  private SyntaxException fault(String reason) {
    long line = locator == null ? 1 : locator.getLineNumber();
    long column = locator == null ? 1 : locator.getColumnNumber();
    return new SyntaxException(name, Math.max(1, line), Math.max(1, column), reason, null);
  }

  /** SAX has no other way to stop. */
  private static final class End extends SAXException {
    private static final long serialVersionUID = 1L;
  }
}
