package fault_test

import (
	"encoding/json"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "add new reasons to docs/reasons.md")

// Only programs and commands meet the faults of these folders, and they show the English message.
var forPrograms = []string{"app", "app/api", "app/mcp", "app/registry", "app/transport", "internal/limits", "isp/radius"}

// Nobody is shown these either: a gateway gets the first three, and the last only keeps a notice from being repeated.
var neverShown = []string{"WEBHOOK_SIGNATURE_WRONG", "WEBHOOK_UNVERIFIABLE", "TOO_MANY_FORGED_WEBHOOKS", "ALREADY_NOTIFIED"}

func readWordings(t *testing.T) map[string]string {
	t.Helper()
	files, err := filepath.Glob(repository + "/web/api/reasons/*.json")
	require.NoError(t, err)
	all := map[string]string{}
	for _, file := range files {
		text, err := os.ReadFile(file)
		require.NoError(t, err)
		var wordings map[string]string
		require.NoError(t, json.Unmarshal(text, &wordings), file)
		for reason, wording := range wordings {
			require.NotContains(t, all, reason, "it is worded in two files")
			all[reason] = wording
		}
	}
	return all
}

var (
	wordingPlaceholder = regexp.MustCompile(`\{([a-z][A-Za-z]*)(?::(?:day|moment|words|label|permission|plain|wait))?\}`)
	// programmersWords finds names such as stillOwed, billing.manage and NOT_FOUND.
	programmersWords = regexp.MustCompile(`\b[a-z]+[A-Z]\w*|\b[A-Z]+_[A-Z]+|\b[a-z]+\.(manage|read|approve|pay|perform)\b|\{[a-z]\w*:`)
)

func TestEveryReasonIsWordedForPeople(t *testing.T) {
	wordings, used := readWordings(t), map[string]bool{}
	for _, u := range usesInSource(t) {
		used[u.reason] = true
		wording, isWorded := wordings[u.reason]
		if !isWorded {
			assert.True(t, slices.Contains(forPrograms, u.folder) || slices.Contains(neverShown, u.reason), "%s: %s has no wording in web/api/reasons", u.place, u.reason)
			continue
		}
		for _, match := range wordingPlaceholder.FindAllStringSubmatch(wording, -1) {
			assert.Contains(t, u.params, match[1], "%s: the wording of %s needs this parameter", u.place, u.reason)
		}
	}
	for reason, wording := range wordings {
		assert.True(t, used[reason], "%s is worded, and nothing gives it", reason)
		assert.NotRegexp(t, programmersWords, wordingPlaceholder.ReplaceAllString(wording, "it"), reason)
	}
}

// sharedParams returns, for each reason, the parameters that all its uses give.
func sharedParams(uses []use) map[string][]string {
	shared := map[string][]string{}
	for _, u := range uses {
		params, seen := shared[u.reason]
		if !seen {
			params = slices.Clone(u.params)
		}
		shared[u.reason] = slices.DeleteFunc(params, func(name string) bool { return !slices.Contains(u.params, name) })
	}
	return shared
}

func TestTheManualListsEveryReasonAndLosesNone(t *testing.T) {
	const path, heading = repository + "/docs/reasons.md", "| Reason | Parameters | In the console |\n|---|---|---|\n"
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	introduction, listed, found := strings.Cut(string(text), heading)
	require.True(t, found)

	reasons := sharedParams(usesInSource(t))
	for line := range strings.Lines(listed) {
		cells := strings.Split(strings.ReplaceAll(line, "`", ""), " | ")
		reason := strings.TrimPrefix(cells[0], "| ")
		require.Contains(t, reasons, reason, "programs may rely on a listed reason")
		require.Subset(t, reasons[reason], strings.Fields(cells[1]), "programs may rely on the parameters of %s", reason)
	}

	var table strings.Builder
	wordings := readWordings(t)
	for _, reason := range slices.Sorted(maps.Keys(reasons)) {
		wording := wordingPlaceholder.ReplaceAllString(wordings[reason], "{$1}")
		fmt.Fprintf(&table, "| `%s` | %s | %s |\n", reason, strings.Join(reasons[reason], " "), wording)
	}
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(introduction+heading+table.String()), 0o644))
		return
	}
	require.Equal(t, table.String(), listed, "run: go test ./internal/fault -update")
}
