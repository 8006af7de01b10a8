package fieldwork_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
)

func TestSearchForgivesCaseSpacesAndHyphens(t *testing.T) {
	t.Parallel()
	s := Start(t)
	search := func(by, text string) []string {
		return Strings(s.As(by).Ask("searchEquipment", V{"text": text}, "name").OK().Get("#.name"))
	}
	require.Equal(t, []string{"CABINET", "CARDS", "DXU", "PSU", "IDM", "FCU", "DCCU", "PAU", "CXU", "OTHER"}, s.As("outsider").List("equipmentCategories", "name"))
	for text, want := range map[string][]string{
		"rbs 22": {"RBS-2202", "RBS-2204"}, "EDRU9p–03": {"EDRU 9P-03"}, " d-r-u": {"DRU-900", "EDRU 9P-01", "EDRU 9P-03"},
		"cabinet": {"RBS-2202", "RBS-2204", "RBS-2954", "RBS-2964"}, "sample batteries sb": {"SB-600"}, "%": {},
	} {
		require.Equal(t, want, search("circle", text), text)
	}
	require.Empty(t, search("outsider", "SB-600"))
}

func TestOwnEquipmentTravelsWithATaskAndKeepsItsRules(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	category := circle.Create("createEquipmentCategory", V{"name": "Antenna", "serialPolicy": "REQUIRED"})
	model := circle.Create("createEquipmentModel", V{"categoryID": category, "name": "AX 1", "maker": "Sample", "specifications": []V{{"name": "Band", "value": "900"}}})
	circle.Mutate("createEquipmentModel", V{"categoryID": category, "name": "ax-1"}).FailsAt(fault.Conflict, "name")
	circle.Mutate("createEquipmentModel", V{"categoryID": category, "name": "rbs 2204"}).FailsAt(fault.Conflict, "name")
	circle.Call("updateEquipmentModel", V{"id": model, "input": V{"name": "dtru"}}).FailsAt(fault.Conflict, "name")
	circle.Call("updateEquipmentModel", V{"id": circle.Model("DTRU"), "input": V{"name": "Mine"}}).Fails(fault.Forbidden)
	require.False(t, technician.Sees(model))

	task := s.SendToCrew(circle.NewTaskOf("AX 1", "SB-600"))
	require.Equal(t, `["900","Antenna"]`, technician.Node(model, "specifications { value } category { name }").Get("[specifications.0.value,category.name]").Raw)
	s.As("crew").Mutate("createEquipmentModel", V{"categoryID": category, "name": "Theirs"}).FailsAt(fault.InvalidInput, "categoryID")
	circle.Call("updateEquipmentCategory", V{"id": category, "input": V{"serialPolicy": "OPTIONAL"}}).OK()
	technician.Mutate("verifyEquipment", Finding(task.Items[0], "FOUND")).FailsAt(fault.InvalidInput, "serialNumber")
	technician.Mutate("verifyEquipment", With(Finding(task.Items[1], "FOUND"), "serialNumber", "1")).FailsAt(fault.InvalidInput, "serialNumber")
	technician.Create("verifyEquipment", Finding(task.Items[0], "NOT_FOUND"))

	circle.Create("recallTask", task.Input())
	require.False(t, technician.Sees(model))
}
