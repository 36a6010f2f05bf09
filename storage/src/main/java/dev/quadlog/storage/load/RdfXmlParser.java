package dev.quadlog.storage.load;

import java.io.IOException;
import java.io.Reader;
import java.lang.reflect.Constructor;
import java.util.List;
import javax.xml.XMLConstants;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.parsers.SAXParserFactory;
import org.apache.jena.riot.RIOT;
import org.apache.jena.riot.RiotException;
import org.apache.jena.riot.system.ParserProfile;
import org.apache.jena.riot.system.StreamRDF;
import org.apache.jena.sparql.util.Context;
import org.xml.sax.ContentHandler;
import org.xml.sax.EntityResolver;
import org.xml.sax.ErrorHandler;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.XMLReader;

/**
 * Runs RIOT's handler for RDF/XML on an XML parser of our own. The JDK's default limits on entities
 * refuse real ontologies, RIOT has no way to change them, and the system properties that do belong
 * to the application. {@link XmlProlog} bounds each entity instead.
 */
final class RdfXmlParser {
  private static final String HANDLER = "org.apache.jena.riot.lang.rdfxml.rrx.ParserRRX_SAX";
  private static final List<String> LIMITS =
      List.of(
          "entityExpansionLimit",
          "totalEntitySizeLimit",
          "entityReplacementLimit",
          "maxGeneralEntitySizeLimit",
          "maxElementDepth");

  private RdfXmlParser() {}

  static void parse(Reader text, String base, ParserProfile profile, StreamRDF sink) {
    try {
      XMLReader reader = reader(handler(base, profile, sink));
      sink.start();
      reader.parse(new InputSource(text));
      sink.finish();
    } catch (SAXException | IOException e) {
      throw new RiotException(e.getMessage(), e);
    } catch (ParserConfigurationException | ReflectiveOperationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Object handler(String base, ParserProfile profile, StreamRDF sink)
      throws ReflectiveOperationException {
    Constructor<?> hidden =
        Class.forName(HANDLER)
            .getDeclaredConstructor(
                String.class, ParserProfile.class, StreamRDF.class, Context.class);
    hidden.setAccessible(true);
    return hidden.newInstance(base, profile, sink, RIOT.getContext().copy());
  }

  static void liftLimits(XMLReader reader) throws SAXException {
    for (String limit : LIMITS) {
      reader.setProperty("jdk.xml." + limit, "0");
    }
  }

  private static XMLReader reader(Object handler)
      throws SAXException, ParserConfigurationException {
    XMLReader reader = SAXParserFactory.newDefaultNSInstance().newSAXParser().getXMLReader();
    liftLimits(reader);
    reader.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
    reader.setFeature("http://xml.org/sax/features/external-general-entities", false);
    reader.setFeature("http://xml.org/sax/features/external-parameter-entities", false);
    reader.setFeature("http://xml.org/sax/features/namespace-prefixes", true);
    reader.setProperty("http://xml.org/sax/properties/lexical-handler", handler);
    reader.setContentHandler((ContentHandler) handler);
    reader.setErrorHandler((ErrorHandler) handler);
    reader.setEntityResolver((EntityResolver) handler);
    return reader;
  }
}
