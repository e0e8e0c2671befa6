(** Lemma 8 with guards (proof under way): a checked interpretation gives a ranking, in the sense
    of Semantics/Ranking.v. *)
