package fieldwork_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/picture"
	"github.com/teleops/teleops/internal/picture/drawn"
)

func flagsOf(c *Client, itemID string) []string {
	return Strings(c.Node(itemID, "flags { nodes { kind } }").Get("flags.nodes.#.kind"))
}

func withSerial(itemID, serial string) V {
	return With(Finding(itemID, "FOUND"), "serialNumber", serial)
}

func TestResultsCarrySerialConditionAndReason(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	item := s.SendToCrew(circle.NewTaskWith(circle.NewSite(), V{"checklist": []V{{"equipment": "Fan", "plannedSerialNumber": "AB 001"}}})).Items[0]
	record := func(input V) string {
		return technician.Mutate("verifyEquipment", input, "serialMatches condition notFoundReason note").OK().Get("@values").Raw
	}
	require.Equal(t, `[true,"DAMAGED",null,null]`, record(With(withSerial(item, " a b001"), "condition", "DAMAGED")))
	require.Equal(t, `[false,null,null,null]`, record(withSerial(item, "AB01")))
	require.Equal(t, `[null,null,"NOT_FOUND",null]`, record(Finding(item, "NOT_FOUND")))
	other := With(Finding(item, "NOT_FOUND"), "notFoundReason", "OTHERS")
	technician.Mutate("verifyEquipment", With(With(other, "note", " "), "condition", "GOOD")).FailsAt(fault.InvalidInput, "note", "condition")
	technician.Mutate("verifyEquipment", With(other, "result", "FOUND")).FailsAt(fault.InvalidInput, "notFoundReason")
	require.Equal(t, `[null,null,"OTHERS","Stolen"]`, record(With(other, "note", "Stolen")))
}

func TestCaptureNeedsThePersonsConsent(t *testing.T) {
	t.Parallel()
	s := Start(t)
	technician, item := s.As("technician"), s.SendToCrew(s.As("circle").NewTask(1)).Items[0]
	require.Equal(t, `{"locationConsentAt":null}`, technician.Mutate("setLocationConsent", V{"agreed": false}, "locationConsentAt").OK().Raw)
	bot := s.WithToken(s.As("crew").Mutate("createAPIKey", V{"name": "Bot", "permissions": []string{"tasks.read", "tasks.manage"}}, "secret").OK().Get("secret").Str)
	s.WritesNothing(func() {
		for _, caller := range []*Client{technician, bot} {
			caller.Mutate("verifyEquipment", Finding(item, "FOUND")).Fails(fault.Forbidden)
			caller.Mutate("uploadPhoto", Photo(item, "SITE_OVERVIEW", 1)).Fails(fault.Forbidden)
			caller.PushAt(time.Now(), Queued(item, "1", time.Now())).Fails(fault.Forbidden)
		}
	})
	technician.Consenting().Create("verifyEquipment", Finding(item, "FOUND"))
}

func TestUnplannedEquipmentJoinsTheChecklist(t *testing.T) {
	t.Parallel()
	s := Start(t)
	technician, task := s.As("technician"), s.Finish(s.SendToCrew(s.As("circle").NewTask(1)))
	card := V{"idempotencyKey": "k", "taskID": task.ID, "siteID": task.SiteID, "modelID": technician.Model("DTRU"), "serialNumber": "X1", "fix": Fix(0, 5)}
	own := s.As("crew").Create("createEquipmentModel", V{"categoryID": technician.First("equipmentCategories"), "name": "Ours"})
	s.WritesNothing(func() {
		technician.Mutate("addEquipment", With(card, "modelID", own)).FailsAt(fault.InvalidInput, "modelID")
		technician.Mutate("addEquipment", With(card, "siteID", technician.First("sites"))).FailsAt(fault.InvalidInput, "siteID")
		technician.Mutate("addEquipment", With(card, "serialNumber", nil)).FailsAt(fault.InvalidInput, "serialNumber")
	})
	added := technician.Mutate("addEquipment", card, "id equipment planned task { status progress { total } }").OK()
	require.Equal(t, `["DTRU",false,"IN_PROGRESS",2]`, added.Get("[equipment,planned,task.status,task.progress.total]").Raw)
	require.Equal(t, added.Get("id").Str, technician.Create("addEquipment", card))
	technician.Create("verifyEquipment", Finding(added.Get("id").Str, "NOT_FOUND"))
	require.Equal(t, `["DONE",3]`, standing(technician, task))
}

func TestSerialRecordedElsewhereForTheSameClientIsFlagged(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	first := s.SendToCrew(circle.NewTask(1))
	again, elsewhere := s.SendToCrew(circle.NewTaskAt(first.SiteID, 1)), s.SendToCrew(circle.NewTask(1))
	technician.Create("verifyEquipment", withSerial(first.Items[0], "KLCOK001-S01")) // The outsider has this one.
	technician.Create("verifyEquipment", withSerial(again.Items[0], "KLCOK001-S01"))
	require.Empty(t, slices.Concat(flagsOf(circle, first.Items[0]), flagsOf(circle, again.Items[0])))

	technician.Create("verifyEquipment", withSerial(elsewhere.Items[0], "klcok 001-s01"))
	require.Equal(t, []string{"DUPLICATE_SERIAL"}, flagsOf(circle, elsewhere.Items[0]))
	require.Empty(t, flagsOf(technician, elsewhere.Items[0]))
	technician.Create("verifyEquipment", withSerial(elsewhere.Items[0], "KLCOK001-S09"))
	require.Empty(t, flagsOf(circle, elsewhere.Items[0]))
}

func TestDoubtfulEvidenceIsFlaggedAndTaken(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	items := s.SendToCrew(circle.NewTask(6)).Items
	taken := func(seed uint64, latitude float64) []byte {
		file, err := picture.WithLocation(drawn.JPEG(seed, 320, 240), picture.Location{Latitude: latitude, Longitude: Longitude}, time.Now())
		require.NoError(t, err)
		return file
	}
	upload := func(item int, kind string, file []byte) {
		technician.Create("uploadPhoto", With(Photo(items[item], kind, 0), "file", file))
	}
	upload(0, "EQUIPMENT_FOUND", taken(1, Latitude+0.001))
	upload(0, "EQUIPMENT_CONDITION", drawn.JPEG(1, 640, 480))
	upload(1, "EQUIPMENT_FOUND", taken(2, Latitude+0.1))
	upload(2, "EQUIPMENT_FOUND", drawn.JPEG(1, 1280, 960))
	upload(3, "SITE_OVERVIEW", drawn.JPEG(3, 320, 240))
	upload(4, "SITE_OVERVIEW", drawn.JPEG(3, 320, 240))
	technician.Create("verifyEquipment", With(Finding(items[5], "FOUND"), "fix", With(Fix(0, 5), "mocked", true)))
	for i, want := range [][]string{{}, {"EMBEDDED_LOCATION_FAR"}, {"REUSED_PHOTO"}, {}, {}, {"MOCK_LOCATION"}} {
		require.Equal(t, want, flagsOf(circle, items[i]), i)
	}
	require.Equal(t, items[0], circle.Node(items[2], "flags { nodes { other { id } } }").Get("flags.nodes.0.other.id").Str)
}

func TestFlagsTellNothingOfAnotherClientsWork(t *testing.T) {
	t.Parallel()
	s := Start(t)
	outsider, crew, technician := s.As("outsider"), s.As("crew"), s.As("technician")
	here := s.SendToCrew(s.As("circle").NewTask(1)).Items[0]
	far := outsider.NewTaskAt(outsider.Create("createSite", V{"code": "FAR", "name": "Far", "latitude": 10, "longitude": Longitude}), 1)
	outsider.Hire(crew, "")
	outsider.HandOver(far, crew).OK()
	crew.Create("offerTask", With(far.Input(), "teamID", crew.Team()))
	technician.Create("acceptTask", far.Input())
	technician.Create("uploadPhoto", Photo(here, "EQUIPMENT_FOUND", 1))
	technician.Create("uploadPhoto", With(Photo(far.Items[0], "EQUIPMENT_FOUND", 1), "fix", With(FixAt(time.Now()), "latitude", 10)))

	const flags = "flags { nodes { kind message other { id } } }"
	seen := outsider.Node(far.Items[0], flags).Get("flags.nodes")
	require.Equal(t, `[["IMPOSSIBLE_TRAVEL","REUSED_PHOTO"],[null,null]]`, seen.Get("[#.kind,#.other]").Raw)
	require.NotRegexp(t, `\d`, seen.Raw)
	require.Equal(t, here, crew.Node(far.Items[0], flags).Get("flags.nodes.1.other.id").Str)
	require.Empty(t, flagsOf(s.As("circle"), here))
}

func TestBoundaryStandsInPlaceOfTheRadius(t *testing.T) {
	t.Parallel()
	s := Start(t)
	circle, technician := s.As("circle"), s.As("technician")
	task := s.SendToCrew(circle.NewTask(1))
	corner := func(north, east float64) V {
		return V{"latitude": Fix(north, 0)["latitude"], "longitude": Longitude + east}
	}
	draw := func(corners ...V) *Response {
		return circle.Call("updateSite", V{"id": task.SiteID, "input": V{"boundary": corners}})
	}
	draw(corner(-10, -0.001), corner(500, 0.001), corner(-10, 0.001), corner(500, -0.001)).FailsAt(fault.InvalidInput, "boundary")
	draw(corner(-10, -0.001), corner(-10, 0.001), V{"latitude": Longitude, "longitude": Latitude}).FailsAt(fault.InvalidInput, "boundary")
	draw(corner(-10, -0.001), corner(-10, 0.001), corner(500, 0.001), corner(500, -0.001), corner(-10, -0.001)).OK()
	from := func(north float64) *Response {
		return technician.Mutate("verifyEquipment", With(Finding(task.Items[0], "FOUND"), "fix", Fix(north, 5)))
	}
	from(450).OK()
	from(-14).OK()
	require.InDelta(t, 40, from(-50).FailsAt(fault.InvalidInput, "fix").Get("extensions.details.outsideMeters").Num, 0.1)
}
