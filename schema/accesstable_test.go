package schema_test

import (
	"flag"
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/schema/access"
)

var update = flag.Bool("update", false, "rewrite the table in docs/entity-access.md")

// The other tests take what they expect from the rules, so a wrong rule passes them. This one
// makes every change to a rule a change to a table that a person has read.
func TestTheRulesAreThoseOfTheCommittedTable(t *testing.T) {
	const path, heading = "../docs/entity-access.md", "| Entity | Who reads | With | Who writes | With | Scoped by |\n|---|---|---|---|---|---|\n"
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	introduction, committed, found := strings.Cut(string(text), heading)
	require.True(t, found)

	var table strings.Builder
	for _, entity := range ent.Entities {
		rule := entity.Rule
		writers := audiencesOf(rule.Write)
		if rule.Delete {
			writers += " (also deletes)"
		}
		fmt.Fprintf(&table, "| %s | %s | %s | %s | %s | %s |\n",
			entity.Name, audiencesOf(rule.Read), permissionsOf(rule.Read), writers, permissionsOf(rule.Write), placesOf(rule.Place))
	}
	if *update {
		require.NoError(t, os.WriteFile(path, []byte(introduction+heading+table.String()), 0o644))
		return
	}
	require.Equal(t, committed, table.String(), "if that is meant, run: go test ./schema -run CommittedTable -update")
}

var audienceNames = map[string]string{
	"party": "tenant `%s`", "corporate": "corporate of `%s`", "person": "person `%s`", "granted": "granted `%s`",
	"built in": "all staff if `%s`", "offered": "**anyone** if `%s`", "operators": "operators%s", "public": "**anyone**%s",
	"customer": "customer `%s`", "customer's seller": "customers of `%s`", "subscribed to": "customers subscribed to `%s`",
}

func audiencesOf(right access.Right) string {
	if len(right.Audiences) == 0 {
		return "the server"
	}
	var names []string
	for _, audience := range right.Audiences {
		column := audience.Column
		if audience.Through != "" {
			column = audience.Through
		}
		names = append(names, fmt.Sprintf(audienceNames[string(audience.Kind)], column))
	}
	return strings.Join(names, ", ")
}

func permissionsOf(right access.Right) string {
	var names []string
	for _, permission := range right.Permissions {
		name := string(permission)
		if local := right.Local; permission == local.Permission && local.Column != "" {
			name += fmt.Sprintf(" at the point of sale of `%s`", local.Column)
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}

func placesOf(place access.Place) string {
	var places []string
	for _, p := range [][2]string{{"site", place.Site}, {"task", place.Task}, {"region", place.Region}, {"project", place.Project}} {
		if p[1] != "" {
			places = append(places, fmt.Sprintf("%s `%s`", p[0], p[1]))
		}
	}
	return strings.Join(places, ", ")
}
