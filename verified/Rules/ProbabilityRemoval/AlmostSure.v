(** [probability-removal] from [AlmostSure] to [Certain]: a real chain gives a chain of pairs. *)
From Surely Require Import Prelude Semantics.Chains Semantics.RealChainFacts.
From Surely Require Import Rules.ProbabilityRemoval.Check.

Definition pair_of (a : adp) (c : call) : adp :=
  {| origin := origin a; pattern := pattern a; calls := [c]; status := Counted |}.

Lemma in_counted_pairs P b : In b (adps (split_into_pairs P (filter is_counted (adps P)))) <->
  exists a c, In a (adps P) /\ is_counted a = true /\ In c (calls a) /\ b = pair_of a c.
Proof.
  simpl. rewrite in_flat_map. split.
  - intros (a & [Ha Hcounted]%filter_In & (c & <- & Hc)%in_map_iff). now exists a, c.
  - intros (a & c & Ha & Hcounted & Hc & ->). exists a.
    split; [now apply filter_In | now apply (in_map (pair_of a))].
Qed.

Lemma counted_pairs_certain st P :
  certain_solved st (split_into_pairs P (filter is_counted (adps P))) -> certain_solved st P.
Proof.
  intros Hsolved [[Hwf Hinnermost Hadps Htame Hclosed] _] index redex Hchain.
  destruct (some_function (fun k j => exists b s c,
    nth_error (adps (split_into_pairs P (filter is_counted (adps P)))) j = Some b /\
    is_counted b = true /\ matches st b s (redex k) /\ In c (calls b) /\
    result_of st (subst s (callee c)) (redex (S k)))) as [index' Hpairs].
  - intros k. destruct (Hchain k) as (a & s & c & Ha%nth_error_In & Hcounted & Hs & Hc & Hresult).
    destruct (In_nth_error _ _ (proj2 (in_counted_pairs P (pair_of a c)) ltac:(eauto 6))) as [j Hj].
    exists j, (pair_of a c), s, c. simpl. auto 6.
  - refine (Hsolved _ index' redex Hpairs). split; [split; try assumption | easy].
    + intros b (a & c & []%Hadps & _ & Hc & ->)%in_counted_pairs.
      split; try assumption; intros ? [<- | []]; simpl; auto.
    + intros b c' s (a & c & Ha & _ & Hc & ->)%in_counted_pairs [<- | []]. now apply (Htame a).
Qed.

Theorem probability_removal_almost_sure st P P' : check_probability_removal st P = Ok P' ->
  asks P = AlmostSure -> certain_solved st P' -> almost_sure_solved st P.
Proof.
  unfold check_probability_removal. intros H Hasks Hsolved. required H as _. required H as _.
  rewrite Hasks in H. injection H as <-. now apply certain_almost_sure, counted_pairs_certain.
Qed.
