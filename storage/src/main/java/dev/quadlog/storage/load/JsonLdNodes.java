package dev.quadlog.storage.load;

import com.apicatalog.jsonld.flattening.NodeMap;
import jakarta.json.JsonArray;
import jakarta.json.JsonArrayBuilder;
import jakarta.json.JsonObject;
import jakarta.json.JsonString;
import jakarta.json.JsonValue;
import jakarta.json.spi.JsonProvider;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * JSON-LD's Node Map Generation, in linear time. Titanium's copies and searches a property's values
 * for each one that it adds. Repeated values stay, since a graph is a set anyway.
 */
final class JsonLdNodes {
  private record Slot(String graph, String subject, String property) {}

  private final JsonProvider json = JsonProvider.provider();
  private final NodeMap nodes = new NodeMap();
  private final Map<Slot, JsonArrayBuilder> values = new LinkedHashMap<>();

  private JsonLdNodes() {}

  static NodeMap of(JsonArray expanded) {
    JsonLdNodes all = new JsonLdNodes();
    all.addNodes(expanded, "@default");
    all.values.forEach(
        (slot, array) ->
            all.nodes.set(slot.graph(), slot.subject(), slot.property(), array.build()));
    return all.nodes;
  }

  private void addNodes(JsonValue elements, String graph) {
    items(elements).forEach(element -> value(element.asJsonObject(), graph));
  }

  /** What stands for an element as a property's value; empty for a node whose id is no IRI. */
  private Optional<JsonValue> value(JsonObject element, String graph) {
    if (element.containsKey("@value")) {
      return Optional.of(element);
    } else if (element.get("@list") instanceof JsonArray members) {
      JsonArrayBuilder list = json.createArrayBuilder();
      members.forEach(member -> value(member.asJsonObject(), graph).ifPresent(list::add));
      return Optional.of(json.createObjectBuilder().add("@list", list).build());
    }
    return addNode(element, graph).map(this::reference);
  }

  private Optional<String> addNode(JsonObject node, String graph) {
    JsonValue given = node.get("@id");
    if (given != null && !(given instanceof JsonString)) {
      return Optional.empty();
    }
    String id = given == null ? nodes.createIdentifier() : name(given);
    node.forEach((key, content) -> addEntry(new Slot(graph, id, key), content));
    return Optional.of(id);
  }

  private void addEntry(Slot slot, JsonValue content) {
    switch (slot.property()) {
      case "@type" ->
          items(content).stream()
              .filter(JsonString.class::isInstance)
              .forEach(type -> add(slot, json.createValue(name(type))));
      case "@graph" -> addNodes(content, slot.subject());
      case "@included" -> addNodes(content, slot.graph());
      case "@reverse" ->
          content.asJsonObject().forEach((property, others) -> addReverse(slot, property, others));
      default -> {
        if (!slot.property().startsWith("@")) {
          Slot named = new Slot(slot.graph(), slot.subject(), name(slot.property()));
          items(content)
              .forEach(
                  item ->
                      value(item.asJsonObject(), slot.graph())
                          .ifPresent(value -> add(named, value)));
        }
      }
    }
  }

  private void addReverse(Slot object, String property, JsonValue subjects) {
    for (JsonValue subject : items(subjects)) {
      addNode(subject.asJsonObject(), object.graph())
          .ifPresent(
              id -> add(new Slot(object.graph(), id, name(property)), reference(object.subject())));
    }
  }

  private void add(Slot slot, JsonValue value) {
    values.computeIfAbsent(slot, unused -> json.createArrayBuilder()).add(value);
  }

  private JsonValue reference(String id) {
    return json.createObjectBuilder().add("@id", id).build();
  }

  private String name(JsonValue text) {
    return name(((JsonString) text).getString());
  }

  /** Blank nodes get new labels, so that none meets one that is made up. */
  private String name(String text) {
    return text.startsWith("_:") ? nodes.createIdentifier(text) : text;
  }

  private static List<JsonValue> items(JsonValue content) {
    return content instanceof JsonArray array ? array : List.of(content);
  }
}
