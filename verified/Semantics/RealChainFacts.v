(** How a proof rule for the question [AlmostSure] marks ADPs. *)
From Surely Require Import Prelude Semantics.Chains Semantics.CountFacts.
From Surely Require Export Semantics.RealChains Semantics.Labels.

Lemma nothing_counted_almost_sure st P :
  existsb is_counted (adps P) = false -> almost_sure_solved st P.
Proof.
  intros Hnone _ T HT. apply null_empty. intros run (_ & time & Hchain).
  destruct (Hchain O) as (w & _ & (a & Ha & Hcounted & _)%HT).
  rewrite (proj2 (existsb_exists _ _)) in Hnone; [easy | eauto].
Qed.

Lemma marking_keeps_invariant st P marked :
  certain_invariant st P -> certain_invariant st (mark_bounded P marked).
Proof.
  intros [Hcommon Hgraph]. split; [now apply mark_bounded_common |].
  intros graph i a j b E Ha Hb Hfollows.
  destruct (marked_follows st P marked i a j b Ha Hb Hfollows) as (a' & b' & Ha' & Hb' & H).
  exact (Hgraph graph i a' j b' E Ha' Hb' H).
Qed.

(** Rare ADPs may become bounded. *)
Lemma mark_rare_almost_sure st P marked :
  (certain_invariant st P -> forall T label, labelled st P T label -> rare st T label marked) ->
  almost_sure_solved st (mark_bounded P marked) -> almost_sure_solved st P.
Proof.
  intros Hrare Hsolved HP T [label Hlabelled]%choose_labels.
  set (keep i u := negb (mem (label i u) marked)).
  assert (Hrest : has_no_chain st (only_at keep T)).
  { apply Hsolved; [now apply marking_keeps_invariant |].
    intros i u w [Hkeep (a & Ha & Hcounted & Hlabels)%Hlabelled]%only_at_tracks. exists a.
    split; [| auto using only_at_labels]. apply (nth_error_In _ (label i u)).
    apply negb_true_iff in Hkeep. simpl. now rewrite nth_error_map_indexed, Ha, Hkeep. }
  apply (null_subset _ _ _ (null_union _ _ _ (Hrare HP T label Hlabelled) Hrest)).
  intros run (Hrun & time & Hchain).
  destruct (often_or_finally_not (fun k => In (label_of label (fst (run (time k)))) marked))
    as [Hoften | [from Hnever]]; [left; eauto | right].
  split; [assumption |]. apply (real_chain_tail _ _ _ _ _ Hchain). exists from. intros k Hk.
  apply negb_true_iff, not_true_iff_false. rewrite mem_in. now apply Hnever.
Qed.

(** An argument that holds for every abstract chain serves this question too. *)
Lemma mark_bounded_almost_sure st P marked :
  (certain_invariant st P -> forall index redex, chain st P index redex ->
     exists first, forall k, (first <= k)%nat -> ~ In (index k) marked) ->
  almost_sure_solved st (mark_bounded P marked) -> almost_sure_solved st P.
Proof.
  intros H. apply mark_rare_almost_sure. intros HP T label Hlabelled. apply null_empty.
  intros run (Hrun & time & Hchain & Hoften).
  destruct (H HP _ _ (real_chain_abstract st P T label run time Hlabelled Hrun Hchain))
    as [from Hnever].
  destruct (Hoften from) as (k & Hk & Hin). exact (Hnever k Hk Hin).
Qed.

(** Without an abstract chain there is no real one. *)
Lemma certain_almost_sure st P : certain_solved st P -> almost_sure_solved st P.
Proof.
  intros H HP T [label Hlabelled]%choose_labels. apply null_empty.
  intros run (Hrun & time & Hchain).
  exact (H HP _ _ (real_chain_abstract st P T label run time Hlabelled Hrun Hchain)).
Qed.
