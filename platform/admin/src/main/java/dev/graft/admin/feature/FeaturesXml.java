package dev.graft.admin.feature;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.graft.api.CommandException;
import dev.graft.settings.tree.Keys;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.xml.sax.InputSource;
import org.xml.sax.SAXException;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * One of Karaf's features files, of versions 1.0 to 1.6.
 *
 * @param repositories the sources of the further files that it names
 */
record FeaturesXml(List<Definition> features, List<String> repositories) {
    static final int MAX_BYTES = 4 << 20;
    private static final Pattern ENCODING = Pattern.compile("<\\?xml[^>]*encoding\\s*=\\s*[\"']([\\w-]+)");
    private static final List<String> ELEMENTS = List.of(
            "details",
            "config",
            "configfile",
            "feature",
            "bundle",
            "conditional",
            "condition",
            "requirement",
            "capability",
            "library",
            "scoping");
    private static final String VERSION = "\\d[\\w.+-]*";
    private static final Pattern VERSIONS =
            Pattern.compile("(%1$s|[\\[(]\\s*%1$s\\s*(,\\s*(%1$s)?\\s*)?[\\])])?".formatted(VERSION));
    private static final Pattern NAME = Pattern.compile("[^\\s/#\\p{Cc}]+");

    /** Returns a file's text, in the encoding that it declares. */
    static String decode(byte[] bytes, String name) {
        if (bytes.length > MAX_BYTES) {
            throw new CommandException(name + " is larger than the limit of " + (MAX_BYTES >> 20) + " MB");
        }
        Matcher declared = ENCODING.matcher(new String(bytes, ISO_8859_1));
        boolean wide = bytes.length > 1 && (bytes[0] & 0xfe) == 0xfe;
        String charset = wide ? "UTF-16" : declared.lookingAt() ? declared.group(1) : "UTF-8";
        try {
            return Charset.forName(charset)
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString()
                    .replaceFirst("^\\x{FEFF}", "");
        } catch (CharacterCodingException | IllegalArgumentException e) {
            throw new CommandException(name + " is not text in " + charset + "; save it as UTF-8");
        }
    }

    static FeaturesXml read(FeaturesFile file) {
        Element root = parse(file).getDocumentElement();
        if (!root.getLocalName().equals("features")) {
            throw new CommandException(
                    file.name() + " is not a features file: it begins with <" + root.getTagName() + ">");
        }
        List<Definition> features = new ArrayList<>();
        for (Element feature : children(root, "feature")) {
            String name = feature.getAttribute("name").strip();
            if (!NAME.matcher(name).matches()) {
                throw new CommandException("%s: feature number %s needs a name without spaces, \"/\" or \"#\""
                        .formatted(file.name(), features.size() + 1));
            }
            features.add(definition(name, feature, feature, file));
        }
        return new FeaturesXml(features, texts(root, "repository"));
    }

    private static Document parse(FeaturesFile file) {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            // With no document type there are no entities, to fetch or to blow up.
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", "20");
            DocumentBuilder builder = factory.newDocumentBuilder();
            builder.setErrorHandler(new DefaultHandler());
            return builder.parse(new InputSource(new StringReader(file.text())));
        } catch (SAXParseException e) {
            String cause = String.valueOf(e.getMessage());
            throw new CommandException("%s, line %s: %s"
                    .formatted(
                            file.name(),
                            e.getLineNumber(),
                            cause.contains("disallow-doctype-decl") ? "a features file cannot have a DOCTYPE" : cause));
        } catch (SAXException | IOException | ParserConfigurationException e) {
            throw new CommandException(file.name() + " cannot be read: " + e.getMessage());
        }
    }

    /** @param part the feature's element itself, or a conditional within it */
    private static Definition definition(String name, Element feature, Element part, FeaturesFile file) {
        String place = file.name() + ", feature " + name;
        checkVersion(feature, place);
        children(part, "*").forEach(child -> check(child, place));
        List<Definition> conditionals = new ArrayList<>();
        children(part, "conditional")
                .forEach(one ->
                        conditionals.add(definition(name + "#" + (conditionals.size() + 1), feature, one, file)));
        int level = startLevel(feature, 0, place);
        return new Definition(
                name,
                feature.hasAttribute("version")
                        ? feature.getAttribute("version").strip()
                        : "0.0.0",
                feature.getAttribute("description"),
                file,
                texts(part, "condition"),
                children(part, "feature").stream()
                        .map(one -> one.hasAttribute("version") || flag(one, "dependency", false)
                                ? new Definition.Reference(
                                        text(one), one.getAttribute("version").strip(), flag(one, "dependency", false))
                                : Definition.Reference.of(text(one)))
                        .toList(),
                children(part, "bundle").stream()
                        .map(one -> new Definition.BundleEntry(
                                text(one),
                                startLevel(one, level, place),
                                flag(one, "start", true),
                                flag(one, "dependency", false)))
                        .toList(),
                Stream.concat(
                                children(part, "configfile").stream()
                                        .map(one -> new Definition.Config(
                                                one.getAttribute("finalname").strip(), text(one), true)),
                                children(part, "config").stream()
                                        .map(one -> new Definition.Config(
                                                "etc/"
                                                        + one.getAttribute("name")
                                                                .strip() + ".cfg",
                                                text(one),
                                                flag(one, "external", false))))
                        .toList(),
                texts(part, "library"),
                !children(part, "requirement").isEmpty(),
                conditionals);
    }

    private static void check(Element element, String place) {
        String kind = element.getLocalName();
        if (!ELEMENTS.contains(kind)) {
            throw new CommandException(
                    place + ": unknown element <" + element.getTagName() + ">" + Keys.hint(kind, ELEMENTS));
        } else if (kind.matches("bundle|feature|configfile|condition")
                && text(element).matches("(wrap:)?")) {
            throw new CommandException(place + ": a <" + kind + "> names nothing");
        } else if (kind.matches("config(file)?")
                && element.getAttribute(kind.equals("config") ? "name" : "finalname")
                        .isBlank()) {
            throw new CommandException(place + ": a <" + kind + "> has no name");
        }
        checkVersion(element, place);
        for (String flag : List.of("dependency", "start", "external")) {
            if (element.hasAttribute(flag)
                    && !element.getAttribute(flag).strip().matches("true|false|1|0")) {
                throw new CommandException(
                        "%s: %s must be true or false, not \"%s\"".formatted(place, flag, element.getAttribute(flag)));
            }
        }
    }

    private static void checkVersion(Element element, String place) {
        if (!VERSIONS.matcher(element.getAttribute("version").strip()).matches()) {
            throw new CommandException("%s: \"%s\" is no version such as 1.2.0, nor a range such as [1,2)"
                    .formatted(place, element.getAttribute("version")));
        }
    }

    private static int startLevel(Element element, int otherwise, String place) {
        String level = element.getAttribute("start-level").strip();
        if (!level.matches("\\d{0,9}")) {
            throw new CommandException(place + ": start-level must be a whole number, not \"" + level + "\"");
        }
        return level.isEmpty() ? otherwise : Integer.parseInt(level);
    }

    private static boolean flag(Element element, String name, boolean otherwise) {
        return element.hasAttribute(name) ? element.getAttribute(name).strip().matches("true|1") : otherwise;
    }

    private static List<Element> children(Element parent, String name) {
        List<Element> found = new ArrayList<>();
        for (var child = parent.getFirstChild(); child != null; child = child.getNextSibling()) {
            if (child instanceof Element element
                    && (name.equals("*") || element.getLocalName().equals(name))) {
                found.add(element);
            }
        }
        return found;
    }

    private static List<String> texts(Element parent, String name) {
        return children(parent, name).stream().map(FeaturesXml::text).toList();
    }

    private static String text(Element element) {
        return element.getTextContent().strip();
    }
}
