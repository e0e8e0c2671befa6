(** Labels: the labels and redexes of a real chain form an abstract chain. *)
From Coq Require Import Classical_Prop.
From Surely Require Import Prelude Semantics.Chains Semantics.CountFacts Semantics.RealChains.

Lemma sum_of_filter {A} (f : A -> Q) test l :
  sum f (filter test l) == sum (fun a => if test a then f a else 0) l.
Proof.
  induction l as [|a l IH]; simpl; [reflexivity |]. destruct (test a); simpl; rewrite IH; ring.
Qed.

Lemma expect_of_sum {A} d (F : term -> A -> Q) l :
  expect d (fun v => sum (F v) l) == sum (fun a => expect d (fun v => F v a)) l.
Proof. unfold expect. rewrite sum_swap. apply sum_ext. intros. symmetry. apply sum_scale. Qed.

Lemma expect_by_branch {A} (l : list A) G d : forall (K : A -> nat -> Q),
  (forall b p v, nth_error d b = Some (p, v) -> 0 < p /\ G v <= sum (fun a => K a b) l) ->
  expect d G <= sum (fun a => mean d (fun b _ => K a b)) l.
Proof.
  induction d as [|[p v] d IH]; intros K H; [apply sum_nonneg; simpl; intros; lra |].
  unfold expect. simpl. rewrite sum_plus, sum_scale. apply Qplus_le_compat.
  - destruct (H O p v eq_refl). now apply Qmult_le_l.
  - apply (IH (fun a b => K a (S b))). intros b. apply (H (S b)).
Qed.

Lemma mean_one_branch x g d : forall k,
  mean (map_dist g d) (fun b _ => if k =? b then x else 0) == fst (nth k d (0, Var 0)) * x.
Proof.
  induction d as [|[p v] d IH]; intros [|k]; simpl; rewrite ?IH; try ring.
  rewrite (mean_expect _ (fun _ => 0)). unfold expect. rewrite sum_zero; intros; ring.
Qed.

(** The position of the label, for a rule and a redex. *)
Definition label_of (label : nat -> term -> nat) (c : choice) : nat := label (applied c) (fired c).

Section Labels.
Variable st : state.

Lemma least_probability : wf_system st ->
  exists least, 0 < least /\ forall t i d p v, move st t i d -> In (p, v) d -> least <= p.
Proof using.
  intros Hwf. assert (H : forall l : dist, exists least, 0 < least /\
    forall p v, In (p, v) l -> 0 < p -> least <= p).
  { induction l as [|[q u] l (least & Hpos & IH)]; [now exists 1 |].
    destruct (classic (0 < q <= least)) as [Hq | Hq]; [exists q | exists least]; (split; [lra |]);
      intros p v [[= -> ->] | Hv] Hp; try specialize (IH p v Hv Hp); lra. }
  destruct (H (flat_map branches (rules st))) as (least & Hpos & Hleast).
  exists least. split; [assumption |]. intros t i d p v Hmove. revert v.
  induction Hmove as [i r s t Hr%nth_error_In |]; intros v (u & Hu & _)%in_map_dist; [| eauto].
  apply (Hleast p u); [apply in_flat_map; eauto | now apply (branches_dist st Hwf r Hr) in Hu].
Qed.

Lemma expect_over_branch a s u d F G : wf_system st -> is_anf st u = true ->
  move st u (origin a) d ->
  (forall b p v, nth_error d b = Some (p, v) -> G v <= over_branch a s b F) ->
  expect d G <= sum (fun c => probability st a c * F (subst s (callee c))) (calls a).
Proof using.
  intros Hwf Hanf Hmove H. eapply Qle_trans.
  - apply (expect_by_branch (calls a) G d
      (fun c b => if branch c =? b then F (subst s (callee c)) else 0)).
    intros b p v Hv. split; [| exact (H b p v Hv)].
    apply nth_error_In in Hv. now apply (move_dist st Hwf _ _ _ Hmove) in Hv.
  - destruct (move_at_root _ _ _ _ Hmove Hanf) as (r & s' & Hr%(rule_at_nth st) & _ & ->).
    apply sum_le. intros c _. unfold probability. rewrite mean_one_branch, Hr. lra.
Qed.

Lemma tracked_is_call T a c p v w : labels st T a (applied c) (fired c) -> legal st c ->
  In (p, v) (options c) -> In w (subterms v) -> tracked_by T c w = true ->
  exists s call, matches st a s (fired c) /\ In call (calls a) /\ w = subst s (callee call).
Proof using.
  intros (_ & s & Hs & H) Hlegal [b Hv]%In_nth_error Hw Htracked. exists s. apply NNPP.
  intros Hnone.
  specialize (H _ b p v (fun t => indicator (term_eqb w t)) (legal_move _ _ Hlegal) Hv
    (fun t => proj1 (indicator_range _))).
  unfold over_branch in H. rewrite (sum_zero _ (calls a)) in H.
  - apply (Qle_not_lt _ _ H). eapply Qlt_le_trans; [| apply le_sum with (a := w); [| assumption]].
    + unfold tracked_by in Htracked. now rewrite Htracked, term_eqb_refl.
    + intros t _. destruct (T _ _ t); [apply indicator_range | lra].
  - intros call Hcall. destruct (term_eqb _ _) eqn:E; [| now destruct (_ =? _)].
    apply term_eqb_eq in E. destruct Hnone. eauto.
Qed.

Definition labelled (P : subproblem) (T : tracking) (label : nat -> term -> nat) : Prop :=
  forall i u w, T i u w = true ->
    exists a, nth_error (adps P) (label i u) = Some a /\ is_counted a = true /\ labels st T a i u.

Lemma choose_labels P T : has_labels st P T -> exists label, labelled P T label.
Proof using.
  intros H. destruct (some_function (fun '(i, u) j => forall w, T i u w = true ->
    exists a, nth_error (adps P) j = Some a /\ is_counted a = true /\ labels st T a i u)) as [f Hf].
  - intros [i u]. destruct (classic (exists w, T i u w = true)) as [[w Hw] | Hnone].
    + destruct (H i u w Hw) as (a & [j Ha]%In_nth_error & Hlabel). eauto.
    + exists O. intros w Hw. destruct Hnone. eauto.
  - exists (fun i u => f (i, u)). intros i u. apply (Hf (i, u)).
Qed.

Lemma real_chain_abstract P T label run time : labelled P T label -> is_run st run ->
  real_chain st T run time ->
  chain st P (fun k => label_of label (fst (run (time k)))) (fun k => fired (fst (run (time k)))).
Proof using.
  intros Hlabelled Hrun Hchain k.
  destruct (Hchain k) as (w & [_ (q & Hw%subterm_at_in & _) _ Hresult] & Htracked).
  destruct (Hlabelled _ _ _ Htracked) as (a & Ha & Hcounted & Hlabels).
  destruct (run_drawn _ _ Hrun (time k)) as [p Hdrawn].
  destruct (tracked_is_call T a _ p _ w Hlabels (run_legal _ _ Hrun _) Hdrawn Hw Htracked)
    as (s & c & Hs & Hc & ->).
  now exists a, s, c.
Qed.

(** Almost surely, the ADPs at the [marked] positions occur finitely often in each real chain. *)
Definition rare (T : tracking) (label : nat -> term -> nat) (marked : list nat) : Prop :=
  null options (fun run => is_run st run /\ exists time, real_chain st T run time /\
    often (fun k => In (label_of label (fst (run (time k)))) marked)).

(** * Tracking less *)

(** Tracks at the steps that [keep] selects only. *)
Definition only_at (keep : nat -> term -> bool) (T : tracking) : tracking :=
  fun i u => if keep i u then T i u else fun _ => false.

Lemma only_at_tracks keep T i u w :
  only_at keep T i u w = true <-> keep i u = true /\ T i u w = true.
Proof using. unfold only_at. now destruct (keep i u). Qed.

Lemma only_at_labels keep T a i u :
  keep i u = true -> labels st T a i u -> labels st (only_at keep T) a i u.
Proof using. unfold labels, only_at. now intros ->. Qed.

Lemma real_chain_tail keep T run time : real_chain st T run time ->
  finally (fun k => keep (applied (fst (run (time k)))) (fired (fst (run (time k)))) = true) ->
  exists time', real_chain st (only_at keep T) run time'.
Proof using.
  intros Hchain [from Hkeep]. exists (shift from time). intros k. unfold shift.
  rewrite Nat.add_succ_r. destruct (Hchain (from + k)%nat) as (w & Hlink & Hw). exists w.
  split; [assumption |]. apply only_at_tracks. split; [apply Hkeep; lia | assumption].
Qed.

(** A chain can pass through [w] only if a result of [w] tracks something in turn. *)
Definition goes_on (T : tracking) (w : term) : Prop :=
  exists i u w', result_of st w u /\ T i u w' = true.

(** [a'] can take the place of [a] at [u]: it has all calls of [a] that go on. *)
Definition stands_in (T : tracking) (a' a : adp) (u : term) : Prop :=
  origin a' = origin a /\ forall s, matches st a s u -> exists s', matches st a' s' u /\
    forall b F, (forall w, 0 <= F w) -> (forall w, ~ goes_on T w -> F w = 0) ->
      over_branch a s b F <= over_branch a' s' b F.

Lemma relabel P T :
  (forall i u w, T i u w = true -> exists a a',
     labels st T a i u /\ In a' (adps P) /\ is_counted a' = true /\ stands_in T a' a u) ->
  (forall T', has_labels st P T' -> has_no_chain st T') -> has_no_chain st T.
Proof using.
  intros H Hsolved. set (T' i u w := T i u w && whether (goes_on T w)).
  eapply null_subset; [apply (Hsolved T') |].
  - intros i u w [Hw _]%andb_true_iff.
    destruct (H i u w Hw) as (a & a' & (<- & s & Hs & Hcalls) & Ha' & Hcounted & Horigin & Hstands).
    destruct (Hstands s Hs) as (s' & Hs' & Hle). exists a'. do 3 (split; [assumption |]).
    exists s'. split; [assumption |]. intros d b p v F Hmove Hv HF.
    set (G t := if whether (goes_on T t) then F t else 0).
    assert (HG : forall t, 0 <= G t <= F t)
      by (intros t; specialize (HF t); unfold G; destruct (whether _); lra).
    apply Qle_trans with (over_tracked (T (origin a) u) G v);
      [apply sum_le; intros t _; unfold T', G; destruct (T _ u t); apply Qle_refl |].
    eapply Qle_trans; [apply (Hcalls d b p v G Hmove Hv), HG |].
    eapply Qle_trans; [apply Hle; [apply HG |] |].
    + intros t Ht. unfold G.
      destruct (whether _) eqn:E; [now apply whether_true in E | reflexivity].
    + apply sum_le. intros c _. destruct (_ =? _); [apply HG | lra].
  - intros run (Hrun & time & Hchain). split; [assumption |]. exists time. intros k.
    destruct (Hchain k) as (w & Hlink & Hw), (Hchain (S k)) as (w' & _ & Hw'). exists w.
    split; [assumption |]. apply andb_true_iff. split; [assumption |]. apply whether_iff.
    do 3 eexists. split; [apply Hlink | exact Hw'].
Qed.

Lemma stands_in_refl T a u : stands_in T a a u.
Proof using. split; [reflexivity |]. intros s Hs. exists s. split; [assumption | intros; lra]. Qed.

(** Dropping calls that do not go on. *)
Lemma stands_in_filter T a' a u test : origin a' = origin a -> pattern a' = pattern a ->
  calls a' = map snd (filter test (enumerate (calls a))) ->
  (forall s k c, matches st a s u -> nth_error (calls a) k = Some c ->
     goes_on T (subst s (callee c)) -> test (k, c) = true) ->
  stands_in T a' a u.
Proof using.
  intros Horigin Hpattern Hcalls Hkept. split; [assumption |]. intros s Hs. exists s.
  split; [unfold matches; now rewrite Hpattern |]. intros b F _ HF. unfold over_branch.
  rewrite <- (sum_enumerate _ (calls a)), Hcalls, sum_map, sum_of_filter. apply sum_le.
  intros [k c] Hc%in_enumerate.
  destruct (test (k, c)) eqn:E; [lra |]. simpl. rewrite HF; [destruct (_ =? _); lra |].
  intros H. now rewrite (Hkept s k c) in E.
Qed.
End Labels.
