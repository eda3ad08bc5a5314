package dev.graft.settings.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Origin;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class YamlCommentsTest {
    private static Document parse(String text) {
        return Format.YAML.parse(text.getBytes(UTF_8), new Origin("a.yaml", 0, Path.of("")));
    }

    @Test
    void warnsOfAValueThatIsReadAsAComment() {
        assertThat(parse("face: 😀😀\ncolor: #007A87\nnone: # a remark\nsection: ## title\n  a: 1\n")
                        .warnings())
                .singleElement()
                .asString()
                .startsWith("a.yaml, line 2: what follows the colon is a comment");
    }

    @Test
    void marksAValueThatACommentWasCutFrom() {
        assertThat(parse("a: abc #def\nb: abc#def\nc: 'abc' # remark\n").root().entries())
                .extracting(entry -> ((Scalar) entry.value()).marks().contains(Node.Mark.COMMENT_CUT))
                .containsExactly(true, false, false);
    }
}
