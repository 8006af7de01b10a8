package fieldwork_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
)

func TestSavingADesignUnchangedKeepsItsApproval(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	model := circle.Model("PSU")
	project := V{"projectID": circle.Create("createProject", V{"name": "3G", "kind": "DISMANTLE"})}
	models := func(voltage string) []V {
		return []V{{"modelID": model, "specifications": []V{{"name": "Voltage", "value": voltage}}}}
	}
	design := With(With(project, "categoryIDs", []string{circle.Show(model, "category.id")}), "models", models("48"))
	circle.Create("updateDesign", design)
	circle.Mutate("validateDesign", project).OK()
	circle.Create("approveDesign", project)
	save := func(input V) string {
		return circle.Mutate("updateDesign", input, "designStatus").OK().Get("designStatus").Str
	}

	s.WritesNothing(func() {
		require.Equal(t, "APPROVED", save(design))
		require.Equal(t, "APPROVED", save(With(project, "models", []V{{"modelID": model}})))
	})
	require.Equal(t, "DRAFT", save(With(design, "models", models("24"))))
}

func TestProjectCountsTheSitesThatStillNeedATask(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle := s.As("circle")
	first, second := circle.NewSite(), circle.NewSite()
	project := stocked(circle, stockLine(circle, first, "PSU", 1), stockLine(circle, first, "FCU", 1), stockLine(circle, second, "PSU", 1))
	id := project["projectID"].(string)
	require.Equal(t, "2", circle.Show(id, "sitesWithoutTask"))

	circle.HandOver(circle.NewTaskWith(first, project), s.As("vendor")).OK()
	require.Equal(t, "1", circle.Show(id, "sitesWithoutTask"))
	require.Equal(t, "0", s.As("vendor").Show(id, "sitesWithoutTask"), "a vendor does not see the inventory")
}

func TestCheckingAFileWithBadRowsCountsTheGoodOnes(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	const file = "code,lat,long\nA,23,77\nB,north,77\nC,24,78\n"
	s.WritesNothing(func() {
		require.Equal(t, "false 2 0 0 1", outcome(importSites(owner, file, V{"dryRun": true})))
		require.Equal(t, "false 0 0 0 1", outcome(importSites(owner, file, nil)))
	})
}

func TestImportProblemsCarryReasons(t *testing.T) {
	t.Parallel()
	s := Start(t)
	report := s.NewVendor("owner").Upload("importSites", V{}, []byte("code,lat,long\nA,23,277\n"), "problems { message causes { reason path } }").OK()
	require.JSONEq(t, `[{"message": "longitude 277 is not between -180 and 180", "causes": [{"reason": "DEGREES_OUT_OF_RANGE", "path": "longitude"}]}]`,
		report.Get("problems").Raw)
}

func TestColumnThatWasRecognisedWronglyCanBeUnset(t *testing.T) {
	t.Parallel()
	s := Start(t)
	owner := s.NewVendor("owner")
	const file = "code,lat,long,Region\nA,23,77,Sales zone 4\n"
	unset := V{"columns": []V{{"field": "region", "header": ""}}}

	report := owner.Upload("importSites", unset, []byte(file), "created ignoredColumns").OK()
	require.JSONEq(t, `{"created": 1, "ignoredColumns": ["Region"]}`, report.Raw)
	require.Empty(t, owner.List("regions", "name"))
}
